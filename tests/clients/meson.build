lossy = declare_dependency(
  link_with: static_library('lossy', 'lossy.c', dependencies: test_support),
)

subdir('alsa')
subdir('cli')
subdir('pipewire')
subdir('studio')
subdir('layouts')
