cli_tests += {
  'graph_random': {'sources': files('desk.c', 'evaluator.c', 'random.c', 'sketch.c')},
  'graph_schema': {'sources': files('quotes.c', 'schema.c')},
  'graph_split': {'sources': files('desk.c', 'evaluator.c', 'sketch.c', 'split.c')},
  'graph_wiring': {'sources': files('desk.c', 'quotes.c', 'wiring.c')},
}
