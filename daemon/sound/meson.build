sound_sources = files(
  '../whole_file.c',
  'adapter.c',
  'alsa.c',
  'alsa_setup.c',
  'cards.c',
  'failure.c',
  'file_input.c',
  'file_output.c',
  'follower.c',
  'pacer.c',
  'pcm.c',
  'pcm_setup.c',
  'sample.c',
  'skew.c',
  'sound.c',
  'spool.c',
)
sound_deps = [alsa, layouts, math, rate, soundfile_dep, threads]

clock_sources = files('clock.c', 'clock_lane.c', 'clock_lockstep.c', 'clock_setup.c', 'watchdog.c')
