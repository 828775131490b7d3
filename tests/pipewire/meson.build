pipewire_server = declare_dependency(
  link_with: static_library('pipewire_server', 'server.c', dependencies: test_support),
  dependencies: test_support,
)

if not pipewire.found()
  subdir_done()
endif

test('pipewire desktop',
  executable('desktop', 'desktop.c', 'peer.c', 'scene.c', 'tone.c',
    link_with: cli_harness,
    dependencies: [pipewire_server, cli_test_needs, pipewire],
  ),
  suite: 'pipewire',
  depends: [cli_test_programs, rtm_pipewire, alsa_plugin],
  timeout: 180,
  priority: 10,
)
