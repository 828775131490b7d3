subdir('kernels')

module_sources = {
  'eq': ['eq/band.c', 'eq/eq.c', 'eq/handover.c', 'eq/process.c'],
  'gain': ['gain.c'],
  'pass': ['pass.c'],
  'tone': ['tone.c'],
}

modules = []
foreach name, sources : module_sources
  modules += shared_module(name, sources,
    name_prefix: '',
    dependencies: [kernels, math],
    install: true,
    install_dir: module_dir,
  )
endforeach
