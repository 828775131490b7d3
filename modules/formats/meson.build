module_table += {'dither': {'sources': files('dither.c')}}

foreach name : ['convert', 'convert_out']
  module_table += {name: {
    'sources': files(name + '.c'),
    'loops': files('packer.c'),
    'needs': [converter, sample_formats],
  }}
endforeach
