foreach subject : ['calls', 'fifos', 'messages']
  test('librtm-' + subject,
    executable('test-' + subject, subject + '.c', 'stand_in.c',
      dependencies: [test_support, librtm_dep, threads],
    ),
    suite: ['librtm', 'threads'],
    timeout: 120,
  )
endforeach
