subdir('kernels')

tests += {'lib/signal/sample_format': {
  'sources': files('sample_format.c'),
  'needs': [math, sample_formats],
}}
