foreach name : ['compressor', 'gate', 'limiter']
  module_table += {name: {'sources': files(name + '.c')}}
endforeach
