foreach name : ['bands', 'crossover', 'loudness']
  tests += {'modules/filters/' + name: {
    'sources': files(name + '.c', 'checks.c'),
    'needs': circuit,
  }}
endforeach
