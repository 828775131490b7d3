# Channel positions, by every way in.
tests += {'clients/layouts/commands': {
  'sources': files('commands.c', 'ear.c', 'tones.c'),
  'needs': harness, 'slow': true,
}}
tests += {'clients/layouts/programs': {
  'sources': files('programs.c', 'ear.c', 'tones.c'),
  'needs': alsa_setting, 'depends': alsa_plugin, 'slow': true,
}}
if pipewire.found()
  tests += {'clients/layouts/pipewire': {
    'sources': files('pipewire.c', 'ear.c', 'tones.c'),
    'needs': [harness, pipewire_server], 'depends': rtm_pipewire, 'slow': true,
  }}
endif
