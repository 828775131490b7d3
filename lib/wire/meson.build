wire_library = static_library('wire', 'problem.c', include_directories: include, pic: true)
wire_dep = declare_dependency(link_with: wire_library, include_directories: include)
