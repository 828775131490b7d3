librtm_args = [
  '-DRTM_VERSION_MAJOR=' + version_parts[0],
  '-DRTM_VERSION_MINOR=' + version_parts[1],
  '-DRTM_VERSION_PATCH=' + version_parts[2],
]
if cc.has_function('posix_spawn_file_actions_addclosefrom_np')
  librtm_args += '-DHAVE_SPAWN_CLOSEFROM'
endif

librtm_map = meson.current_source_dir() / 'librtm.map'

librtm = shared_library('rtm',
  files(
    'call.c',
    'connection.c',
    'daemon.c',
    'device.c',
    'fifo.c',
    'fifo_ring.c',
    'handle.c',
    'inbox.c',
    'info.c',
    'last_error.c',
    'message.c',
    'message_queue.c',
    'module.c',
    'names.c',
    'rpc.c',
    'section.c',
    'sized.c',
    'sound.c',
    'task.c',
    'task_file.c',
    'task_file_build.c',
  ),
  c_args: librtm_args,
  include_directories: include,
  dependencies: [graph_dep, math, threads, cc.find_library('dl', required: false)],
  link_args: '-Wl,--version-script=' + librtm_map,
  link_depends: librtm_map,
  version: meson.project_version(),
  soversion: 0,
  build_by_default: not is_embedded,
  install: not is_embedded,
)
librtm_dep = declare_dependency(link_with: librtm, include_directories: public_include)

if is_embedded
  subdir_done()
endif

# By its name and not as a target, so that its users do not need cJSON's headers.
import('pkgconfig').generate(
  name: 'rtm',
  description: 'A DSP coprocessor for Linux: the client library and the module API',
  libraries: ['-L${libdir}', '-lrtm'],
)
