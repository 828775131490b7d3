subdir('kernels')
subdir('rate')

# Channel layouts.
layouts = declare_dependency(
  link_with: static_library('layouts', 'chmap.c', 'fold.c', 'layout.c',
    include_directories: include,
    dependencies: alsa.partial_dependency(compile_args: true, includes: true),
    pic: true,
  ),
  include_directories: include,
)

sample_formats = declare_dependency(
  link_with: static_library('sample_formats', 'sample_format.c',
    # Without errno to set, rounding a sample is one instruction.
    c_args: '-fno-math-errno',
    dependencies: math,
    # The GPB estimates must hold in a debug build too.
    override_options: ['optimization=3'],
    pic: true,
  ),
  include_directories: include,
)
