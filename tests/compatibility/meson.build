# With no include folder, so that it cannot see today's headers.
witness = shared_module('witness', '0.1/witness.c', name_prefix: '')
newer = shared_module('newer', 'newer.c', name_prefix: '', include_directories: include)
compatibility_needs = [rtm_cli, rtmd, rtm_dsp, modules, witness, newer]

foreach name : ['formats', 'growth']
  test(name,
    executable('test_' + name, name + '.c', link_with: cli_harness,
      dependencies: [cli_test_needs, manager_dep]),
    suite: 'compatibility',
    depends: compatibility_needs,
    timeout: 180,
  )
endforeach

test('commands', find_program('python3'),
  args: [files('commands.py'), rtm_cli, rtmd, meson.current_build_dir()],
  env: {'PYTHONDONTWRITEBYTECODE': '1'},
  suite: 'compatibility',
  depends: compatibility_needs,
  timeout: 180,
)

test('conversation', find_program('python3'),
  args: [files('conversation.py'), rtmd, meson.current_build_dir()],
  suite: 'compatibility',
  depends: compatibility_needs,
  timeout: 180,
)
