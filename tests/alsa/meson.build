alsa_test_needs = [cli_test_needs, alsa, threads]
alsa_setting = static_library('alsa_setting', 'setting.c', dependencies: alsa_test_needs)

foreach name : ['buffers', 'calls', 'conversion', 'frozen', 'maps', 'mixer', 'programs', 'states']
  test('alsa ' + name,
    executable(name, name + '.c', link_with: [alsa_setting, cli_harness], dependencies: alsa_test_needs),
    suite: 'alsa',
    depends: [cli_test_programs, alsa_plugin, test_modules],
    timeout: 180,
    priority: 5,
  )
endforeach

subdir('players')
