api_fixture = declare_dependency(
  link_with: static_library('api_fixture', 'fixture.c', 'wire.c',
    dependencies: [test_support, librtm_dep]),
  dependencies: [test_support, librtm_dep, math, threads],
)
api_needs = [rtm_cli, rtmd, rtm_dsp, modules, test_modules]

# The suite `threads` is also run under ThreadSanitizer.
foreach name, suite : {
  'bridges': 'threads',
  'caching': 'api',
  'clients': 'api',
  'dsps': 'threads',
  'faults': 'api',
  'gpb': 'api',
  'fifo': 'threads',
  'itb': 'api',
  'lockstep': 'api',
  'modules': 'threads',
  'no_allocation': 'api',
  'protocol': 'api',
  'sound': 'threads',
  'timeshare': 'threads',
}
  # These fill the cores that every real-time daemon pins its frames to.
  alone = name in ['faults', 'gpb', 'lockstep']
  test('api ' + name, executable('test_' + name, 'test_' + name + '.c', dependencies: api_fixture),
    depends: api_needs, suite: suite, timeout: 300,
    is_parallel: not alone, priority: alone ? -10 : 0)
endforeach

test('api random tasks',
  executable('test_random_tasks', 'test_random_tasks.c', 'random_task.c', 'evaluate.c',
    dependencies: api_fixture),
  depends: api_needs, timeout: 600, priority: 10)
