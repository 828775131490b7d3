tests += {'clients/cli/inspection/check': {
  'sources': files('check.c', 'formulas.c'),
  'needs': harness,
}}
tests += {'clients/cli/inspection/plot': {
  'sources': files('plot.c', 'formulas.c', 'xml.c'),
  'needs': harness,
}}
tests += {'clients/cli/inspection/probe': {
  'sources': files('probe.c', 'dump.c'),
  'needs': harness,
}}
