# Tests of the module library. Each folder adds its programs: sources, and any libraries needed.
library_tests = {}
subdir('convolution')
subdir('dynamics')
subdir('filters')
subdir('live')
subdir('midi')
subdir('rate')
subdir('routing')
subdir('telecom')

circuit = declare_dependency(
  link_with: static_library('circuit', 'circuit.c', dependencies: [api_fixture, rig]),
  include_directories: '.',
  dependencies: [api_fixture, rig],
)

foreach name, program : library_tests
  test(name,
    executable('test_' + name, program['sources'], dependencies: [circuit, program.get('needs', [])]),
    depends: [api_needs, program.get('depends', [])],
    suite: 'library',
    timeout: 180,
  )
endforeach
