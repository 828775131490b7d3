foreach name : ['live', 'offline']
  tests += {'clients/cli/dsps/' + name: {
    'sources': files(name + '.c', 'tasks.c'),
    'needs': harness,
  }}
endforeach
