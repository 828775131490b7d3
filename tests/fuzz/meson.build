# From an archive the linker takes only what a target needs, and nothing is compiled twice.
librtm_parts = declare_dependency(
  link_with: static_library('librtm_parts',
    objects: librtm.extract_all_objects(recursive: false),
  ),
  include_directories: include_directories('../../librtm'),
  dependencies: graph_dep,
)

wrapped = [
  'malloc', 'calloc', 'realloc', 'reallocarray', 'strdup', 'strndup', 'asprintf',
  'free', 'sendmsg', 'shutdown',
  'child_start', 'child_kill', 'child_free', 'module_path_find', 'module_path_list',
  'state_file_read', 'state_file_write', 'state_file_give_up', 'uv_queue_work', 'uv_now',
  'gate_check', 'cards_each', 'feedback_note_client', 'priority_arrange',
]
rtmd_needs = [json_dep, manager_dep, sound_deps, dbus, dependency('libuv', include_type: 'system')]
mock_rtmd = declare_dependency(
  link_whole: static_library('mock_rtmd',
    'directives.c', 'hearing.c', 'script.c', 'snapshot.c',
    'mock/allocator.c', 'mock/cable.c', 'mock/children.c', 'mock/clock.c', 'mock/engine.c',
    'mock/machine.c', 'mock/rtmd.c', 'mock/shelf.c',
    dependencies: rtmd_needs,
  ),
  link_with: static_library('rtmd_parts', objects: rtmd.extract_all_objects(recursive: false)),
  link_args: '-Wl,--wrap=' + ',--wrap='.join(wrapped),
  dependencies: rtmd_needs,
)

fuzz_targets = {
  'requests': mock_rtmd,
  'dsp': mock_rtmd,
  'task_file': [librtm_parts, declare_dependency(link_args: '-Wl,--wrap=include_load')],
  'eq_import': librtm_parts,
  'tap_list': declare_dependency(sources: tap_list_sources),
  'midi': declare_dependency(sources: [midi_parser, midi_keyboard]),
}

fuzz_include = [include, include_directories('../../modules')]
fuzz_inputs = static_library('fuzz_inputs', 'inputs.c')
fuzz_replay = static_library('fuzz_replay', 'replay.c', link_with: fuzz_inputs)
has_asan = get_option('b_sanitize').contains('address')

foreach name, needs : fuzz_targets
  test('replay ' + name.replace('_', ' '),
    executable('replay_' + name, name + '.c',
      include_directories: fuzz_include, dependencies: [needs, math], link_with: fuzz_replay),
    args: meson.current_source_dir() / 'seeds' / name, suite: 'fuzz', timeout: 60)
  if has_asan and cc.get_id() == 'clang'
    executable('fuzz_' + name, name + '.c',
      c_args: '-fsanitize=fuzzer-no-link',
      link_args: '-fsanitize=fuzzer',
      include_directories: fuzz_include,
      dependencies: [needs, math],
      build_by_default: false,
    )
  endif
endforeach

# scripts/test-allocations takes all the scenarios.
test('failing allocations',
  executable('allocations', 'allocations.c', 'startup.c',
    dependencies: mock_rtmd, link_with: fuzz_inputs, link_args: '-Wl,--wrap=rpc_result'),
  args: meson.current_source_dir() / 'scenarios' / 'keeping', suite: 'fuzz', timeout: 240)

test('parking',
  executable('parking', 'parking.c',
    dependencies: mock_rtmd, link_args: '-Wl,--wrap=sound_may_wait,--wrap=sound_reopen'),
  suite: ['fuzz', 'clock'], timeout: 60)
