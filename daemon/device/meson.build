subdir('feedback')

sound_sources = files(
  'adapter.c',
  'alsa.c',
  'alsa_setup.c',
  'card_mixer.c',
  'cards.c',
  'failure.c',
  'file_input.c',
  'file_output.c',
  'follower.c',
  'pacer.c',
  'pcm.c',
  'pcm_names.c',
  'pcm_setup.c',
  'sample.c',
  'skew.c',
  'sound.c',
  'spool.c',
)
sound_deps = [alsa, base_dep, layouts, math, rate, soundfile_dep, threads]

reservation_dbus = dependency('dbus-1', required: get_option('reservation'), include_type: 'system')
if reservation_dbus.found()
  sound_sources += files('reservation.c')
  sound_deps += declare_dependency(compile_args: '-DHAVE_RESERVATION', dependencies: reservation_dbus)
endif
