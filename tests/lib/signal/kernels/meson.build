# These need no daemon, so a cross build runs them too.
foreach subject : ['eq', 'gain', 'kernels', 'tone']
  test(subject, executable('test-' + subject, subject + '.c', dependencies: [cmocka, rig]),
    depends: modules,
    suite: 'kernels',
    timeout: 120,
  )
endforeach
