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

# For tests that drive rtmd through librtm.
api_fixture = declare_dependency(
  link_with: static_library('api_fixture', 'fixture.c', 'host.c', 'user.c', 'wire.c',
    dependencies: [test_support, librtm_dep, cjson]),
  dependencies: [test_support, librtm_dep, math, threads],
)

# For tests that run the commands.
cli_test_needs = [test_support, librtm_dep, sndfile, cjson, math]
cli_harness = static_library('cli_harness', 'clip.c', 'harness.c', 'quotes.c',
  dependencies: cli_test_needs)
harness = declare_dependency(link_with: cli_harness, dependencies: cli_test_needs)

# For tests that call a module's code with no daemon.
rig = declare_dependency(
  link_with: static_library('rig', 'reference.c', 'rig.c', c_args: test_args, dependencies: kernels),
  include_directories: '..',
  dependencies: [kernels, math, cc.find_library('dl', required: false)],
)

# For tests of one module on the real engine.
circuit = declare_dependency(
  link_with: static_library('circuit', 'circuit.c', 'show.c', 'tools.c',
    dependencies: [api_fixture, rig]),
  dependencies: [api_fixture, rig],
)
