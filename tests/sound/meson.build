sound_test_deps = [test_support, sound_deps, dependency('sndfile', include_type: 'system')]
sound_test_include = [include, include_directories('../../daemon')]
sound_rig = static_library('sound_rig',
  sound_sources, 'pulse.c', 'rig.c', 'tone.c',
  include_directories: sound_test_include,
  dependencies: sound_test_deps,
)

sound_suites = {
  'adapter': ['sound'],
  'alsa': ['sound'],
  'drift': ['sound'],
  'file_input': ['sound', 'threads'],
  'file_output': ['sound', 'threads'],
  'pacer': ['sound'],
  'sample': ['sound'],
  'spool': ['sound', 'threads'],
}
foreach subject, suites : sound_suites
  test('sound-' + subject,
    executable('test-' + subject, subject + '.c',
      include_directories: sound_test_include,
      link_with: sound_rig,
      dependencies: sound_test_deps,
    ),
    suite: suites,
    timeout: 240,
    priority: subject in ['alsa', 'drift'] ? 10 : 0,
  )
endforeach

# It runs alone: a player that is kept off the processor for long enough does lose samples.
test('sound-speech',
  executable('test-speech', 'speech.c', link_with: sound_rig, dependencies: sound_test_deps),
  suite: 'sound',
  depends: [rtmd, rtm_cli, modules],
  is_parallel: false,
  priority: -10,
  timeout: 240,
)

test('sound-lockstep',
  executable('test-lockstep', 'lockstep.c', clock_sources,
    include_directories: sound_test_include, dependencies: [layouts, test_support, math, threads]),
  suite: ['sound', 'threads'],
  timeout: 240,
)

test('sound-stuck',
  executable('test-stuck', 'stuck.c', dependencies: test_support),
  suite: 'sound',
  depends: [rtmd, rtm_cli, rtm_dsp, modules],
  timeout: 240,
)
