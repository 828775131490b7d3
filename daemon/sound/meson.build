sound_sources = files(
  'alsa.c',
  '../whole_file.c',
  'failure.c',
  'file_input.c',
  'file_output.c',
  'pacer.c',
  'pcm.c',
  'pcm_setup.c',
  'sample.c',
  'sound.c',
  'spool.c',
  'wav.c',
)
sound_deps = [alsa, math, threads]
