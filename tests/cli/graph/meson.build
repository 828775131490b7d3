cli_tests += {
  'graph_random': {'sources': files('evaluator.c', 'random.c', 'sketch.c')},
  'graph_schema': {'sources': files('quotes.c', 'schema.c')},
  'graph_wiring': {'sources': files('quotes.c', 'wiring.c')},
}
