executable('convolution-cost', 'cost.c', dependencies: rig)

foreach isa, flags : isa_flags
  if isa != 'plain'
    executable('fma-limit-' + isa, 'fma_limit.c',
      c_args: flags + ['-DISA=' + isa],
      dependencies: [kernels, math],
      override_options: ['optimization=3'],
    )
  endif
endforeach
