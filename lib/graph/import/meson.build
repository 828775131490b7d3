import_sources = files(
  'band.c',
  'commands.c',
  'cursor.c',
  'filter.c',
  'import.c',
  'include.c',
  'line.c',
  'plan.c',
  'print.c',
  'reading.c',
  'statement.c',
  'table.c',
)
