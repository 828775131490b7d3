convolved = declare_dependency(sources: files('convolved.c'), dependencies: [circuit, sndfile])
tests += {'modules/convolution/kernels': {'sources': files('kernels.c'), 'needs': circuit}}
tests += {'modules/convolution/tap_list': {
  'sources': files('tap_list.c'),
  'needs': [circuit, responses],
}}
foreach name : ['fir', 'responses'] + (fftw.found() ? ['convolver', 'graphic_eq', 'shards'] : [])
  tests += {'modules/convolution/' + name: {'sources': files(name + '.c'), 'needs': convolved}}
endforeach
