foreach name : ['clicks', 'presets', 'set_get', 'timed']
  tests += {'clients/cli/tuning/' + name: {
    'sources': files(name + '.c', 'desk.c'),
    'needs': harness,
  }}
endforeach
