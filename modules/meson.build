# With the headers that modules share.
kernels = declare_dependency(dependencies: kernel_library, include_directories: '.')

# Unloading FFTW would leak its planner, which only the last of its users may free.
lasting_fftw = declare_dependency(link_args: '-Wl,-z,nodelete', dependencies: fftw)

# Every folder adds its modules. An entry has:
#   sources
#   needs    the libraries that it uses
#   loops    sources that are always optimised, since the GPB estimates must hold in a debug build
module_table = {}
subdir('common')
subdir('convolution')
subdir('dynamics')
subdir('eq')
subdir('filters')
subdir('formats')
subdir('generators')
subdir('meters')
subdir('midi')
subdir('mixing')
subdir('plugins')
subdir('rate')
subdir('telecom')

modules = []
foreach name, module : module_table
  # Without errno to set, rounding and square roots need no call into libm.
  how = {'c_args': '-fno-math-errno', 'dependencies': [kernels, math, module.get('needs', [])]}
  loops = 'loops' not in module ? [] : static_library(name + '_loops', module['loops'],
    kwargs: how,
    override_options: ['optimization=3'],
    pic: true,
  )
  modules += shared_module(name, module['sources'],
    kwargs: how,
    name_prefix: '',
    link_with: loops,
    install: true,
    install_dir: module_dir,
  )
endforeach
