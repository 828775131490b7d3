dsp_sources = files(
  'blame.c',
  'blocks.c',
  'card.c',
  'dsp.c',
  'events.c',
  'idle.c',
  'socket.c',
  'drafts.c',
  'meters.c',
  'costs_file.c',
  'priority.c',
  'pool.c',
  'recovery.c',
  'sync.c',
)

dbus = dependency('dbus-1', required: get_option('rtkit'), include_type: 'system')
rtkit = []
if dbus.found()
  rtkit = declare_dependency(
    sources: files('rtkit.c'), compile_args: '-DHAVE_RTKIT', dependencies: dbus)
endif
