foreach name : ['bridges', 'fifo', 'timeshare']
  tests += {'dspos/' + name: {'sources': files(name + '.c'), 'needs': api_fixture, 'threads': true}}
endforeach
foreach name : ['no_allocation', 'sandbox']
  tests += {'dspos/' + name: {'sources': files(name + '.c'), 'needs': api_fixture}}
endforeach
