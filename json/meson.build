# JSON as people write it, for task files, rtmd's config file, presets and arguments.
json_dep = declare_dependency(
  link_with: static_library('json',
    files('advice.c', 'expect.c', 'node.c', 'parser.c', 'scanner.c', 'source.c'),
    include_directories: include,
    dependencies: [cjson, math],
    pic: true,
  ),
  include_directories: include_directories('..'),
  dependencies: cjson,
)
