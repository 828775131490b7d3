foreach name : ['calls', 'fifos', 'messages']
  tests += {'librtm/' + name: {
    'sources': files(name + '.c', 'stand_in.c'),
    'needs': [librtm_dep, threads], 'threads': true,
  }}
endforeach
foreach name : ['taskfile_build', 'taskfile_read']
  tests += {'librtm/' + name: {'sources': files(name + '.c'), 'needs': harness}}
endforeach
