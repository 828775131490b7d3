# With the headers that modules share.
kernels = declare_dependency(dependencies: kernel_library, include_directories: '.')

# Unloading FFTW would leak its planner, which only the last of its users may free.
lasting_fftw = declare_dependency(link_args: '-Wl,-z,nodelete', dependencies: fftw)

# Each module's sources, and any libraries that it needs. Every folder adds its own.
module_table = {
  'gain': {'sources': files('gain.c')},
  'pass': {'sources': files('pass.c')},
  'tone': {'sources': files('tone.c')},
}
subdir('convolution')
subdir('dynamics')
subdir('eq')
subdir('filters')
subdir('midi')
subdir('plugins')
subdir('rate')
subdir('routing')
subdir('telecom')

modules = []
foreach name, module : module_table
  modules += shared_module(name, module['sources'],
    name_prefix: '',
    dependencies: [kernels, math, module.get('needs', [])],
    install: true,
    install_dir: module_dir,
  )
endforeach
