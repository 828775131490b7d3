if not has_studio
  subdir_done()
endif

studio_harness = declare_dependency(
  link_with: static_library('studio_harness', 'studio.c', 'tab.c', dependencies: harness),
  dependencies: harness,
)

foreach name : ['files', 'guards', 'limits', 'news', 'tasks']
  tests += {'clients/studio/' + name: {
    'sources': files(name + '.c'),
    'needs': [studio_harness, lossy], 'depends': rtm_studio,
  }}
endforeach
