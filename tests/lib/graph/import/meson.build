tests += {'lib/graph/import/read': {'sources': files('read.c'), 'needs': harness}}
foreach name : ['samples', 'sound']
  tests += {'lib/graph/import/' + name: {
    'sources': files(name + '.c', 'spectrum.c'),
    'needs': harness,
  }}
endforeach
