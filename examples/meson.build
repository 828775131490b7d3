example_player = executable('player', 'player.c', dependencies: librtm_dep)
example_filter = executable('filter', 'filter.c', dependencies: librtm_dep)
example_levels = executable('levels', 'levels.c', dependencies: [librtm_dep, math])

example_tremolo = shared_module('tremolo', 'tremolo.c',
  name_prefix: '',
  include_directories: include,
  dependencies: math,
)

subdir('speech')
subdir('switched_fir')
subdir('synthesizer')
subdir('telephone')
