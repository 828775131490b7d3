pipewire = dependency('libpipewire-0.3', version: '>= 0.3.65', required: get_option('pipewire'),
  include_type: 'system',
)
if not pipewire.found()
  subdir_done()
endif

rtm_pipewire = executable('rtm-pipewire',
  'bridge.c', 'cycle.c', 'cycle_setup.c', 'flow.c', 'hold.c', 'main.c', 'node.c', 'params.c',
  'say.c',
  dependencies: [stream_dep, rate, pipewire],
  install: true,
  install_rpath: client_rpath,
)

configure_file(input: 'rtm-pipewire.service.in', output: 'rtm-pipewire.service',
  configuration: {'BINDIR': bin_dir.replace('%', '%%')},
  install_dir: user_unit_dir,
)
