cli_test_modules = []
foreach name : ['crash', 'echo_settings', 'lag']
  cli_test_modules += shared_module(name, name + '.c', name_prefix: '', include_directories: include)
endforeach
