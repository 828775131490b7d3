if not has_studio
  subdir_done()
endif

studio_harness = static_library('studio_harness', 'studio.c', 'tab.c', dependencies: cli_test_needs)

foreach name : ['files', 'guards', 'limits', 'news', 'tasks']
  test('studio ' + name,
    executable('test_' + name, name + '.c',
      link_with: [studio_harness, cli_harness], dependencies: cli_test_needs),
    suite: 'studio',
    depends: [rtm_studio, rtm_cli, rtmd, rtm_dsp, modules, cli_test_modules],
    timeout: 180,
  )
endforeach
