subdir('import')

taskfile_sources = files(
  'build.c',
  'connect.c',
  'task_file.c',
  'entries.c',
  'graph.c',
  'header.c',
  'layout.c',
  'ends.c',
  'load.c',
  'loops.c',
  'order.c',
  'strict.c',
  'ports.c',
  'purpose.c',
  'settings.c',
  'loading.c',
  'timing.c',
  'widths.c',
  'wires.c',
)
