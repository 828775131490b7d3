# librtm as a static library. Its objects become one, whose inner names are then made local, so that
# they cannot collide with those of the program that links it.
joined = custom_target(output: 'joined.o',
  input: [librtm.extract_all_objects(recursive: true), graph_library, json_library, wire_library],
  command: [cc.cmd_array(), '-r', '-nostdlib', '-o', '@OUTPUT@', '@INPUT@'],
)
sealed = custom_target(output: 'sealed.o',
  input: joined,
  command: [find_program('objcopy'), '--localize-hidden', '@INPUT@', '@OUTPUT@'],
)

librtm_dep = declare_dependency(
  link_with: static_library('rtm', sealed,
    dependencies: [cjson, math, threads, cc.find_library('dl', required: false)],
    pic: true,
  ),
  include_directories: public_include,
)
