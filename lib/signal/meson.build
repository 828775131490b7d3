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
