libuv = dependency('libuv', include_type: 'system')

# From an archive the linker takes only what a program uses.
base = static_library('base',
  'channel.c',
  'child.c',
  'descriptors.c',
  'blocking_job.c',
  'state_file.c',
  'supervisor.c',
  include_directories: daemon_include,
  dependencies: [cjson, file_dep, libuv, wire_dep],
)
base_dep = declare_dependency(link_with: base, include_directories: daemon_include,
  dependencies: wire_dep)
