convolved = declare_dependency(sources: files('convolved.c'), dependencies: sndfile)
library_tests += {
  'convolution_kernels': {'sources': files('kernels.c')},
  'tap_list': {'sources': files('tap_list.c'), 'needs': responses},
}
foreach name : ['fir', 'responses'] + (fftw.found() ? ['convolver', 'graphic_eq', 'shards'] : [])
  library_tests += {name: {'sources': files(name + '.c'), 'needs': convolved, 'depends': modules}}
endforeach
