dsp_sources = files(
  'costs_file.c',
  'drafts.c',
  'dsp.c',
  'events.c',
  'meters.c',
  'pool.c',
  'priority.c',
  'recovery.c',
  'socket.c',
  'sync.c',
)

dbus = dependency('dbus-1', required: get_option('rtkit'), include_type: 'system')
rtkit = []
if dbus.found()
  rtkit = declare_dependency(
    sources: files('rtkit.c'), compile_args: '-DHAVE_RTKIT', dependencies: dbus)
endif
