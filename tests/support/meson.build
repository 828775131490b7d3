test_support = declare_dependency(
  link_with: static_library('test_support',
    'daemon.c', 'process.c', 'scratch.c',
    c_args: test_args,
    dependencies: cmocka,
  ),
  compile_args: test_args,
  include_directories: [include, include_directories('..')],
  dependencies: cmocka,
)
