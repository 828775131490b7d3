subdir('clock')
subdir('device')
subdir('dsp')
subdir('manager')
subdir('server')

plugins_flag = declare_dependency(compile_args: has_plugins ? ['-DHAVE_PLUGINS'] : [])
foreach name : ['activation', 'config', 'rtmd', 'system', 'upgrade']
  tests += {'daemon/' + name: {'sources': files(name + '.c'), 'needs': [harness, plugins_flag]}}
endforeach
tests += {'daemon/ordinary_user': {'sources': files('ordinary_user.c'), 'needs': api_fixture}}
