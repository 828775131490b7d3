foreach name : ['compressor', 'gate', 'limiter']
  tests += {'modules/dynamics/' + name: {
    'sources': files(name + '.c', '../filters/checks.c'),
    'needs': circuit,
  }}
endforeach
