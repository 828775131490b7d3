rig = declare_dependency(
  link_with: static_library('rig', 'rig.c', 'reference.c', c_args: test_args, dependencies: kernels),
  include_directories: '.',
  dependencies: [kernels, math, cc.find_library('dl', required: false)],
)

foreach subject : ['eq', 'gain', 'kernels', 'tone']
  test(subject, executable('test-' + subject, subject + '.c', dependencies: [cmocka, rig]),
    depends: modules,
    suite: 'kernels',
    timeout: 120,
  )
endforeach
