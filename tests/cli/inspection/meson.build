cli_tests += {
  'check': {'sources': files('check.c', 'formulas.c')},
  'plot': {'sources': files('plot.c', 'formulas.c', 'xml.c')},
  'probe': {'sources': files('probe.c', 'dump.c')},
}
