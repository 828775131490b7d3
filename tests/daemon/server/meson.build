foreach name : ['clients', 'protocol']
  tests += {'daemon/server/' + name: {'sources': files(name + '.c'), 'needs': api_fixture}}
endforeach
tests += {'daemon/server/keeping': {'sources': files('keeping.c'), 'needs': harness}}
tests += {'daemon/server/building': {
  'sources': files('building.c'), 'needs': [harness, api_fixture],
}}
