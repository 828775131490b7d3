foreach shell : ['bash', 'zsh']
  if find_program(shell, required: false).found()
    test('completion in ' + shell, find_program('completion.py'),
      args: [shell, rtm_cli, rtmd],
      depends: [rtm_dsp, modules],
      suite: 'packages',
      timeout: 120,
    )
  endif
endforeach
