if watched_servers['pulse'].found()
  tests += {'daemon/device/feedback/pulse': {
    'sources': files('pulse.c', 'desktop.c', '../pulse.c'),
    'needs': librtm_dep, 'depends': [alsa_plugin, feedback_watchers], 'slow': true,
  }}
endif
if is_variable('rtm_pipewire')
  tests += {'daemon/device/feedback/pipewire': {
    'sources': files('pipewire.c', 'desktop.c', '../../../clients/pipewire/server.c'),
    'needs': librtm_dep, 'depends': [alsa_plugin, feedback_watchers, rtm_pipewire], 'slow': true,
  }}
endif
