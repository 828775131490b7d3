service_args = ['-DUNIT_RTMD="@0@"'.format(unit_values['RTMD'])]
if has_plugins
  service_args += '-DHAVE_PLUGINS'
endif

foreach name : ['activation', 'config', 'system', 'units', 'upgrade']
  test('service ' + name,
    executable('test_' + name, name + '.c',
      c_args: service_args, link_with: cli_harness, dependencies: cli_test_needs),
    suite: 'service', depends: [rtm_cli, rtmd, rtm_dsp, modules], timeout: 180)
endforeach
