module_table += {
  'crossover': {'sources': files('crossover.c'), 'needs': filter_core},
  'loudness': {'sources': files('loudness.c'), 'needs': filter_core},
}
