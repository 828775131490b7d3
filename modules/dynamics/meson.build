module_table += {
  'compressor': {'sources': files('compressor.c', 'sidechain.c')},
  'gate': {'sources': files('gate.c', 'sidechain.c')},
  'limiter': {'sources': files('limiter.c', 'lookahead.c', 'sidechain.c')},
}
