executable('module-cost', 'module_cost.c', dependencies: rig)

bench_trial = declare_dependency(
  link_with: static_library('bench_trial', 'node.c', 'trial.c'),
  include_directories: include_directories('.'),
)

bench_scene = static_library('bench_scene', 'rtm/pattern.c', 'rtm/scene.c', 'rtm/steady.c',
  dependencies: [bench_trial, librtm_dep])

foreach name, sources : {
  'rtm-crowd': ['rtm/crowd.c'],
  'rtm-library': ['rtm/library.c'],
  'rtm-listener': ['rtm/listener.c'],
  'rtm-node': ['rtm/insert.c'],
  'rtm-reset': ['rtm/reset.c'],
  'rtm-soak': ['rtm/innocents.c', 'rtm/offender.c', 'rtm/soak.c'],
  'rtm-spread': ['rtm/spread.c'],
}
  executable(name, sources, link_with: bench_scene, dependencies: [bench_trial, librtm_dep])
endforeach

bench_jack = dependency('jack', required: false, include_type: 'system')
if bench_jack.found()
  executable('jack-crowd', 'peers/jack_crowd.c', dependencies: [bench_trial, bench_jack])
  executable('jack-node', 'peers/insert.c', 'peers/jack_node.c',
    dependencies: [bench_trial, bench_jack])
endif

bench_pipewire = dependency('libpipewire-0.3', required: false, include_type: 'system')
if bench_pipewire.found()
  executable('pipewire-node', 'peers/insert.c', 'peers/pipewire_node.c',
    dependencies: [bench_trial, bench_pipewire])
endif
subdir('convolution')
subdir('rate')
