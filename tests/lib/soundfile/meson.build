tests += {'lib/soundfile/samples': {'sources': files('samples.c'), 'needs': harness}}
tests += {'lib/soundfile/file_layouts': {
  'sources': files('file_layouts.c'),
  'needs': [harness, soundfile_dep],
}}
if has_ffmpeg
  tests += {'lib/soundfile/coded_files': {'sources': files('coded_files.c'), 'needs': harness}}
endif
