foreach name : ['convert', 'dither']
  tests += {'modules/formats/' + name: {'sources': files(name + '.c'), 'needs': measure}}
endforeach
