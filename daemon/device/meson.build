subdir('feedback')

sound_sources = files(
  'sound.c',
  'alsa/alsa.c',
  'alsa/alsa_setup.c',
  'alsa/card_mixer.c',
  'alsa/cards.c',
  'alsa/pcm.c',
  'alsa/pcm_names.c',
  'alsa/pcm_setup.c',
  'file/input.c',
  'file/output.c',
  'file/spool.c',
  'toolkit/adapter.c',
  'toolkit/failure.c',
  'toolkit/follower.c',
  'toolkit/pacer.c',
  'toolkit/skew.c',
)
sound_deps = [alsa, base_dep, layouts, math, rate, sample_formats, soundfile_dep, threads]

reservation_dbus = dependency('dbus-1', required: get_option('reservation'), include_type: 'system')
if reservation_dbus.found()
  sound_sources += files('alsa/reservation.c')
  sound_deps += declare_dependency(compile_args: '-DHAVE_RESERVATION', dependencies: reservation_dbus)
endif
