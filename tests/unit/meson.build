test('unit learning',
  executable('test_learning', 'test_learning.c', dependencies: [test_support, manager_dep]))
