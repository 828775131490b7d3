foreach name : ['noise', 'sweep', 'tone']
  module_table += {name: {'sources': files(name + '.c')}}
endforeach
