# The test of tone is in tests/lib/signal/kernels.
foreach name : ['noise', 'sweep']
  tests += {'modules/generators/' + name: {'sources': files(name + '.c'), 'needs': measure}}
endforeach
