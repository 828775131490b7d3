library_tests += {
  'resample': {'sources': files('resample.c', 'bed.c', 'phasor.c')},
  'resample_drift': {'sources': files('drift.c', 'bed.c', 'phasor.c')},
  'resample_kernels': {'sources': files('kernels.c')},
}
