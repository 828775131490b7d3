routing = declare_dependency(
  link_with: static_library('routing',
    'crossfade.c', 'history.c', 'interpolator.c', 'packer.c', 'tilt.c',
    dependencies: kernels,
    # The GPB estimates must hold in a debug build too.
    override_options: ['optimization=3'],
    c_args: '-fno-math-errno',
    pic: true,
  ),
  # Without this, rounding and square roots are calls into libm.
  compile_args: '-fno-math-errno',
)

foreach name : ['convert', 'convert_out']
  module_table += {name: {'sources': files(name + '.c'), 'needs': [converter, routing, sample_formats]}}
endforeach

foreach name : ['delay', 'dither', 'meter', 'noise', 'sweep']
  module_table += {name: {'sources': files(name + '.c'), 'needs': routing}}
endforeach

module_table += {'mixer': {'sources': files('mixer.c'), 'needs': [layouts, routing]}}

if fftw.found()
  module_table += {'spectrum': {'sources': files('spectrum.c'), 'needs': [routing, lasting_fftw]}}
endif
