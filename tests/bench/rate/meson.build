bench_soxr = dependency('soxr', required: false, include_type: 'system')
if bench_soxr.found()
  executable('rate-compare',
    'compare.c', 'ours.c', 'soxr.c', '../../modules/rate/phasor.c',
    c_args: test_args,
    dependencies: [rig, bench_soxr],
  )
endif
