cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if not cmocka.found()
  subdir_done()
endif

# Slow tests start first, with a priority above 0. Those that must run alone come last.

# Tests find the programs, modules and sample files under these two folders.
test_args = [
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
]

subdir('support')
subdir('modules')
subdir('kernels')
subdir('unit')
subdir('fuzz')
subdir('librtm')
subdir('api')
subdir('library')
subdir('confinement')
subdir('cli')
subdir('compatibility')
subdir('studio')
subdir('service')
subdir('packages')
subdir('alsa')
subdir('docs')
subdir('pipewire')
subdir('layouts')
subdir('sound')
subdir('feedback')
subdir('cards')
subdir('bench')
