test_modules = []
foreach name : ['decode', 'halve', 'puppet', 'shaped', 'stream', 'tilt', 'triple']
  test_modules += shared_module(name, name + '.c', name_prefix: '', include_directories: include)
endforeach

test_modules += shared_module('puppet-off-chip', 'puppet.c',
  name_prefix: '', include_directories: include, c_args: '-DTABLE_FLAG=kdspSectionTableOffChip')

test_modules += shared_module('allocation_alarm', 'allocation_alarm.c',
  c_args: '-fvisibility=default', override_options: ['b_sanitize=none'])

# Their faults are meant, so no sanitizer is to catch them first.
foreach name, arguments : {
  'fault': [],
  'fault-smooth': '-DFLAGS=kdspUseActualGPB',
  'fault-load-crash': '-DON_LOAD=CRASH',
  'fault-load-spin': '-DON_LOAD=SPIN',
}
  test_modules += shared_module(name, 'fault.c',
    name_prefix: '', include_directories: include, c_args: arguments, dependencies: math,
    override_options: ['b_sanitize=none'])
endforeach
