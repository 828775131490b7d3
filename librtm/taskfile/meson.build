# rtmd reads its config file with these too.
json_sources = files('advice.c', 'expect.c', 'node.c', 'parser.c', 'scanner.c', 'source.c')

taskfile_sources = json_sources + files(
  'build.c',
  'connect.c',
  'contents.c',
  'entries.c',
  'graph.c',
  'header.c',
  'layout.c',
  'links.c',
  'load.c',
  'loops.c',
  'order.c',
  'outline.c',
  'ports.c',
  'purpose.c',
  'read.c',
  'settings.c',
  'stages.c',
  'start.c',
  'timing.c',
  'widths.c',
  'wires.c',
)
