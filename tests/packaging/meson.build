unit_flag = declare_dependency(compile_args: '-DUNIT_RTMD="@0@"'.format(unit_values['RTMD']))
tests += {'packaging/units': {'sources': files('units.c'), 'needs': [harness, unit_flag]}}

foreach shell : ['bash', 'zsh']
  if find_program(shell, required: false).found()
    test('completion in ' + shell, find_program('completion.py'),
      args: [shell, rtm_cli, rtmd],
      depends: [rtm_dsp, modules],
      suite: 'packaging',
      timeout: 120,
    )
  endif
endforeach
