cli_test_modules = []
foreach name : ['crash', 'echo_settings', 'lag']
  cli_test_modules += shared_module(name, name + '.c', name_prefix: '', include_directories: include)
endforeach

has_plugins = 'ladspa' in module_table and 'lv2' in module_table
if has_plugins
  cli_test_modules += shared_library('odd_plugins', 'odd_plugins.c',
    override_options: ['b_sanitize=none'])
endif
