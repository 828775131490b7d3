alsa_setting = declare_dependency(
  link_with: static_library('alsa_setting', 'setting.c', dependencies: [harness, alsa, threads]),
  dependencies: [harness, alsa, threads],
)

foreach name : [
  'buffers', 'calls', 'conversion', 'frozen', 'maps', 'mixer', 'programs', 'states',
]
  tests += {'clients/alsa/' + name: {
    'sources': files(name + '.c'),
    'needs': [alsa_setting, lossy], 'depends': alsa_plugin, 'slow': true,
  }}
endforeach

subdir('players')
