isa_flags = {'plain': []}
if host_machine.cpu_family() == 'x86_64'
  isa_flags += {'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f', '-mavx512dq', '-mfma']}
elif host_machine.cpu_family() == 'aarch64'
  isa_flags += {'neon': []}
endif

kernel_builds = []
foreach isa, flags : isa_flags
  flavour = isa == 'plain' ? 'plain' : 'vector'
  kernel_builds += static_library('kernels-' + isa,
    'table.c', f'cascade_@flavour@.c', f'convolution_@flavour@.c',
    f'level_@flavour@.c', f'rate_@flavour@.c',
    # Tracking every variable through the unrolled pipelines takes most of the build's time.
    c_args: flags + ['-g1', '-DISA=' + isa, '-DISA_NAME="@0@"'.format(isa)],
    include_directories: include,
    # The GPB estimates must hold in a debug build too.
    override_options: ['optimization=3'],
    pic: true,
  )
endforeach

kernel_library = declare_dependency(
  link_with: static_library('kernels', 'choose.c',
    include_directories: include,
    link_with: kernel_builds,
    pic: true,
  ),
  include_directories: include,
)
