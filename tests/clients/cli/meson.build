subdir('dsps')
subdir('inspection')
subdir('top')
subdir('tuning')

foreach name : ['control', 'play', 'record', 'render', 'render_eq', 'render_files', 'usage']
  tests += {'clients/cli/' + name: {'sources': files(name + '.c'), 'needs': harness}}
endforeach
tests += {'clients/cli/lost_messages': {
  'sources': files('lost_messages.c'), 'needs': [harness, lossy],
}}
