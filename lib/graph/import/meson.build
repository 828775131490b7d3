import_sources = files(
  'band.c',
  'commands.c',
  'import.c',
  'include.c',
  'plan.c',
  'reading.c',
  'table.c',
  'text.c',
)
