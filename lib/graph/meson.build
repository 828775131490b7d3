subdir('import')

# Task files. From an archive the linker takes only what a program uses, so librtm gets no builder,
# and rtmd no importer.
graph_library = static_library('graph',
  'build.c', 'check.c', 'connect.c', 'graph.c', 'loops.c', 'order.c', 'settings.c', 'strict.c',
  'task_file.c', 'widths.c',
  import_sources,
  dependencies: [json_dep, math],
  pic: true,
)
graph_dep = declare_dependency(link_with: graph_library, dependencies: [json_dep, math])
