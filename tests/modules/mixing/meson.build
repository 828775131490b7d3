# The test of gain is in tests/lib/signal/kernels.
foreach name : ['delay', 'mixer']
  tests += {'modules/mixing/' + name: {'sources': files(name + '.c'), 'needs': measure}}
endforeach
