example_switched_fir = [
  executable('console', 'console.c', dependencies: librtm_dep),
  shared_module('switched_fir', 'switched_fir.c',
    name_prefix: '',
    include_directories: include,
    dependencies: math,
  ),
]
