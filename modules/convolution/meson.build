tap_list_sources = files('ascii.c', 'tap_list.c')
responses = declare_dependency(
  link_with: static_library('responses',
    'response_load.c', 'response_rate.c', tap_list_sources,
    dependencies: [kernels, sndfile, soundfile_dep],
    pic: true,
  ),
  dependencies: [math, sndfile],
)
player = static_library('player', 'player.c', 'player_setup.c',
  dependencies: kernels,
  pic: true,
)
module_table += {
  'fir': {'sources': files('fir.c'), 'needs': [responses, declare_dependency(link_with: player)]},
}

if fftw.found()
  partitions = declare_dependency(
    link_with: static_library('partitions', 'segments.c', 'segments_setup.c', 'transform.c',
      dependencies: [fftw, kernels],
      link_with: player,
      pic: true,
    ),
    dependencies: lasting_fftw,
  )
  module_table += {
    'convolver': {'sources': files('convolver.c'), 'needs': [partitions, responses]},
    'graphic_eq': {'sources': files('graphic_eq.c'), 'needs': partitions},
  }
endif
