pipewire_server = declare_dependency(
  link_with: static_library('pipewire_server', 'server.c', dependencies: test_support),
  dependencies: test_support,
)

if pipewire.found()
  tests += {'clients/pipewire/desktop': {
    'sources': files('desktop.c', 'peer.c', 'scene.c', 'tone.c'),
    'needs': [harness, lossy, pipewire_server, pipewire],
    'depends': [rtm_pipewire, alsa_plugin], 'slow': true,
  }}
endif
