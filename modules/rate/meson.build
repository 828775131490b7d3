foreach name : ['resample', 'resample_to']
  module_table += {name: {'sources': files(name + '.c', 'steering.c'), 'needs': converter}}
endforeach
