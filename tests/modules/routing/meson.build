foreach name : ['convert', 'delay', 'dither', 'meter', 'mixer', 'noise', 'spectrum', 'sweep']
  if name in module_table
    tests += {'modules/routing/' + name: {'sources': files(name + '.c', 'probe.c'), 'needs': circuit}}
  endif
endforeach
