foreach name : ['meter', 'spectrum']
  if name in module_table
    tests += {'modules/meters/' + name: {'sources': files(name + '.c'), 'needs': measure}}
  endif
endforeach
