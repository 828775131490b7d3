confinement_needs = [
  rtmd, rtm_dsp, modules,
  shared_module('trespass', 'trespass.c',
    name_prefix: '', include_directories: include, dependencies: threads),
  executable('without', 'without.c', dependencies: seccomp),
]
confinement_args = []
confinement_tests = {
  'priority': [files('../../daemon/dsp/priority.c'), 'confinement'],
  'sandbox': [[], 'confinement'],
  'user': [[], 'confinement'],
}

if dbus.found()
  mock_rtkit = executable('mock-rtkit', 'mock_rtkit.c', dependencies: dbus)
  confinement_needs += mock_rtkit
  confinement_args += '-DMOCK_RTKIT="@0@"'.format(mock_rtkit.full_path())
  confinement_tests += {'rtkit': [[], ['confinement', 'threads']]}
endif

confinement_host = static_library('confinement_host', 'host.c', 'user.c',
  c_args: confinement_args, dependencies: [api_fixture, cjson])

# Each has its further sources, and its suites.
foreach name, parts : confinement_tests
  test('confinement ' + name,
    executable('test_' + name, 'test_' + name + '.c', parts[0],
      include_directories: daemon_include, link_with: confinement_host, dependencies: api_fixture),
    depends: confinement_needs, suite: parts[1], timeout: 180)
endforeach
