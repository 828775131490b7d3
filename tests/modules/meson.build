test_modules = []
foreach name : ['decode', 'halve', 'puppet', 'shaped', 'stream', 'tilt', 'triple']
  test_modules += shared_module(name, name + '.c', name_prefix: '', include_directories: include)
endforeach

test_modules += shared_module('puppet-off-chip', 'puppet.c',
  name_prefix: '', include_directories: include, c_args: '-DTABLE_FLAG=kdspSectionTableOffChip')

test_modules += shared_module('allocation_alarm', 'allocation_alarm.c',
  c_args: '-fvisibility=default', override_options: ['b_sanitize=none'])
