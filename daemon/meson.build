subdir('sound')

daemon_include = [include, include_directories('.')]
subdir('feedback')

# Pure logic, which the unit tests link too.
manager = static_library('manager',
  files(
    'manager/align.c',
    'manager/compile/cargo.c',
    'manager/compile/compile.c',
    'manager/compile/emit.c',
    'manager/compile/flow.c',
    'manager/compile/place.c',
    'manager/compile/step.c',
    'manager/connect.c',
    'manager/crossing.c',
    'manager/detach.c',
    'manager/draft.c',
    'manager/fifo.c',
    'manager/gear.c',
    'manager/gpb.c',
    'manager/handles.c',
    'manager/itb.c',
    'manager/kept.c',
    'manager/learn.c',
    'manager/list.c',
    'manager/manager.c',
    'manager/map/graph.c',
    'manager/map/map.c',
    'manager/map/pack.c',
    'manager/map/stage.c',
    'manager/memory.c',
    'manager/module.c',
    'manager/module_type.c',
    'manager/orders.c',
    'manager/outline.c',
    'manager/parts.c',
    'manager/preferences.c',
    'manager/probe.c',
    'manager/replace.c',
    'manager/rest.c',
    'manager/spread.c',
    'manager/standard.c',
    'manager/switches.c',
    'manager/task.c',
    'manager/values.c',
    'problem.c',
  ),
  include_directories: daemon_include,
  dependencies: [cjson, math],
)
manager_dep = declare_dependency(
  link_with: manager, include_directories: daemon_include, dependencies: [cjson, math])

dbus = dependency('dbus-1', required: get_option('rtkit'), include_type: 'system')
rtkit = []
if dbus.found()
  rtkit = declare_dependency(
    sources: files('dsp/rtkit.c'), compile_args: '-DHAVE_RTKIT', dependencies: dbus)
endif

rtmd = executable('rtmd',
  files(
    'channel.c', 'descriptors.c', 'main.c', 'options.c', 'state_file.c',
    'config_file.c', 'option_table.c', 'supervisor.c', 'server/gate.c',
    'child.c', 'dsp/dsp.c', 'dsp/events.c', 'dsp/link.c', 'dsp/meters.c', 'dsp/priority.c',
    'dsp/blame.c', 'dsp/card.c', 'dsp/errand.c', 'dsp/idle.c', 'dsp/preferences_file.c',
    'dsp/blocks.c', 'dsp/link_drafts.c', 'dsp/rack.c', 'dsp/recovery.c', 'dsp/sync.c',
    'feedback/feedback.c',
    'server/catalog.c', 'server/listener.c', 'server/methods.c', 'server/methods_client.c',
    'server/methods_device.c', 'server/methods_fifo.c', 'server/methods_module.c',
    'server/methods_section.c', 'server/methods_task.c', 'server/module_path.c',
    'server/notice.c', 'server/params.c', 'server/peer.c', 'server/report.c', 'server/request.c',
    'server/keeper.c', 'server/report_device.c', 'server/restore.c', 'server/rpc.c', 'server/server.c',
    'sound/clock_memory.c',
  ),
  clock_sources, sound_sources,
  dependencies: [json_dep, manager_dep, sound_deps, rtkit, dependency('libuv', include_type: 'system')],
  link_args: ['-Wl,-z,now'],
  install: true,
)
