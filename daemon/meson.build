daemon_include = [include, include_directories('.')]

subdir('base')
subdir('manager')
subdir('device')
subdir('clock')
subdir('dsp')
subdir('server')

rtmd = executable('rtmd',
  'config_file.c', 'main.c', 'option_table.c', 'options.c',
  server_sources, dsp_sources, clock_sources, transport_source, sound_sources, feedback_sources,
  dependencies: [manager_dep, sound_deps, rtkit, libuv],
  link_args: ['-Wl,-z,now'],
  install: true,
)
