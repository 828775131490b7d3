foreach name : ['caching', 'itb']
  tests += {'daemon/manager/' + name: {'sources': files(name + '.c'), 'needs': api_fixture}}
endforeach
foreach name : ['modules', 'sound']
  tests += {'daemon/manager/' + name: {
    'sources': files(name + '.c'),
    'needs': api_fixture, 'threads': true,
  }}
endforeach
tests += {'daemon/manager/gpb': {'sources': files('gpb.c'), 'needs': api_fixture, 'alone': true}}
tests += {'daemon/manager/random_tasks': {
  'sources': files('evaluate.c', 'random_task.c', 'random_tasks.c'),
  'needs': api_fixture, 'slow': true,
}}
foreach name : ['aligning', 'replacing', 'switches']
  tests += {'daemon/manager/' + name: {'sources': files(name + '.c'), 'needs': circuit}}
endforeach
tests += {'daemon/manager/spread_live': {'sources': files('spread_live.c'), 'needs': harness}}

# These link the manager itself.
foreach name : ['learning', 'undoing']
  tests += {'daemon/manager/' + name: {
    'sources': files(name + '.c', 'bare.c'),
    'needs': manager_dep,
  }}
endforeach
foreach name : ['map', 'map_balance']
  tests += {'daemon/manager/' + name: {
    'sources': files(name + '.c', 'map_graphs.c'),
    'needs': manager_dep,
  }}
endforeach
