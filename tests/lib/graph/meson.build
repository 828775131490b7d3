subdir('import')

foreach name : ['random', 'split']
  tests += {'lib/graph/' + name: {
    'sources': files(name + '.c', 'desk.c', 'evaluator.c', 'sketch.c'),
    'needs': harness,
  }}
endforeach
tests += {'lib/graph/schema': {'sources': files('schema.c'), 'needs': harness}}
tests += {'lib/graph/wiring': {'sources': files('desk.c', 'wiring.c'), 'needs': harness}}
