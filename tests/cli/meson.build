subdir('modules')

cli_test_needs = [test_support, librtm_dep, sndfile, cjson, math]
cli_harness = static_library('cli_harness', 'clip.c', 'harness.c', dependencies: cli_test_needs)
cli_test_programs = [
  rtm_cli, rtmd, rtm_dsp, modules, cli_test_modules, example_player, example_tremolo,
  example_switched_fir, example_filter, example_levels,
]

foreach name : [
  'control',
  'examples',
  'idle',
  'keeping',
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
] + (has_plugins ? ['plugins'] : []) + (has_ffmpeg ? ['coded_files'] : [])
  test(name,
    executable(name, name + '.c', link_with: cli_harness, dependencies: cli_test_needs),
    suite: 'cli',
    depends: [cli_test_programs, test_modules],
    timeout: 180,
  )
endforeach

# Each folder adds its programs: sources, and any libraries needed.
cli_tests = {'spread_live': {'sources': files('spread_live.c', 'graph/quotes.c')}}
cli_tests += {'file_layouts': {'sources': files('file_layouts.c'), 'needs': cli_dep}}
subdir('dsps')
subdir('graph')
subdir('import')
subdir('inspection')
subdir('top')
subdir('tuning')

foreach name, program : cli_tests
  test(name,
    executable('test_' + name, program['sources'],
      link_with: cli_harness,
      dependencies: [cli_test_needs, program.get('needs', [])],
    ),
    suite: 'cli',
    depends: [cli_test_programs, test_modules, program.get('depends', [])],
    timeout: 180,
  )
endforeach
