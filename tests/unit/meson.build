test('unit learning',
  executable('test_learning', 'test_learning.c', dependencies: [test_support, manager_dep]))
foreach name : ['map', 'map_balance']
  test('unit ' + name.replace('_', ' '),
    executable('test_' + name, 'test_' + name + '.c', 'test_map_graphs.c',
      dependencies: [test_support, manager_dep]))
endforeach
