subdir('modules')

cli_test_needs = [test_support, librtm_dep, sndfile, cjson, math]
cli_harness = static_library('cli_harness', 'clip.c', 'harness.c', dependencies: cli_test_needs)
cli_test_programs = [
  rtm_cli, rtmd, rtm_dsp, modules, cli_test_modules, example_player, example_tremolo,
  example_switched_fir,
]

foreach name : [
  'control',
  'examples', 'idle',
  'play',
  'record',
  'render',
  'render_eq',
  'render_files',
  'rtmd',
  'samples',
  'taskfile_build',
  'taskfile_read',
  'usage',
] + (has_plugins ? ['plugins'] : [])
  test(name,
    executable(name, name + '.c', link_with: cli_harness, dependencies: cli_test_needs),
    suite: 'cli',
    depends: cli_test_programs,
    timeout: 180,
  )
endforeach
