layout_rig = static_library('layout_rig', 'ear.c', 'tones.c', dependencies: cli_test_needs)

layout_tests = {'commands': {}, 'programs': {'link': alsa_setting, 'needs': alsa, 'depends': alsa_plugin}}
if pipewire.found()
  layout_tests += {'pipewire': {'needs': pipewire_server, 'depends': rtm_pipewire}}
endif

foreach name, program : layout_tests
  test('layouts ' + name,
    executable(name, name + '.c',
      link_with: [layout_rig, program.get('link', []), cli_harness],
      dependencies: [cli_test_needs, program.get('needs', [])],
    ),
    suite: 'layouts',
    depends: [cli_test_programs, program.get('depends', [])],
    timeout: 240,
    priority: 10,
  )
endforeach
