feedback_programs = [rtmd, rtm_dsp, modules, alsa_plugin, feedback_watchers]

if watched_servers['pulse'].found()
  test('feedback pulse',
    executable('test-pulse', 'pulse.c', 'desktop.c', '../sound/pulse.c',
      dependencies: [test_support, librtm_dep],
    ),
    suite: 'feedback',
    depends: feedback_programs,
    timeout: 240,
    priority: 10,
  )
endif

if is_variable('rtm_pipewire')
  test('feedback pipewire',
    executable('test-pipewire', 'pipewire.c', 'desktop.c', '../pipewire/server.c',
      dependencies: [test_support, librtm_dep],
    ),
    suite: 'feedback',
    depends: [feedback_programs, rtm_pipewire],
    timeout: 240,
    priority: 10,
  )
endif
