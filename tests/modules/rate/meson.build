foreach name : ['drift', 'resample']
  tests += {'modules/rate/' + name: {
    'sources': files(name + '.c', 'bed.c', 'phasor.c'),
    'needs': circuit,
  }}
endforeach
tests += {'modules/rate/kernels': {'sources': files('kernels.c'), 'needs': circuit}}
