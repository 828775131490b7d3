cli_tests += {
  'import_read': {'sources': files('read.c')},
  'import_samples': {'sources': files('samples.c', 'spectrum.c')},
  'import_sound': {'sources': files('sound.c', 'spectrum.c')},
}
