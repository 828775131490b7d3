dspos_sources = files(
  'commands.c',
  'describe.c',
  'engine_setup.c',
  'instance.c',
  'library.c',
  'main.c',
  'memory.c',
  'pending_changes.c',
  'sandbox.c',
  'settings.c',
  'frame/bridge.c',
  'frame/calls.c',
  'frame/commit.c',
  'frame/demand.c',
  'frame/events.c',
  'frame/fade.c',
  'frame/fifo.c',
  'frame/guard.c',
  'frame/lockstep.c',
  'frame/ops.c',
  'frame/realtime.c',
  'frame/samples.c',
  'frame/sound.c',
  'frame/switches.c',
  'frame/task.c',
  'frame/timeshare.c',
)

seccomp = dependency('libseccomp', version: '>= 2.5', include_type: 'system')

rtm_dsp = executable('rtm-dsp', dspos_sources,
  include_directories: include,
  # Every symbol is bound at the start, and not in the middle of a frame. A module that forgets -lm
  # still finds it.
  link_args: ['-Wl,-z,now', '-Wl,--no-as-needed', '-lm'],
  dependencies: [threads, seccomp, cc.find_library('dl'), cc.find_library('rt')],
  install: true,
  install_dir: dsp_dir,
)
