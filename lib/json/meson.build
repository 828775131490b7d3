# Parsing, printing and checking JSON: the protocol, task files, state files, presets and arguments.
json_library = static_library('json',
  files('advice.c', 'json.c', 'members.c', 'node.c', 'parser.c', 'print.c', 'source.c'),
  include_directories: include,
  dependencies: [cjson, math],
  pic: true,
)
json_dep = declare_dependency(
  link_with: json_library,
  include_directories: include,
  dependencies: [cjson, wire_dep],
)
