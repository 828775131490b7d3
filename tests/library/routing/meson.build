routing_probe = declare_dependency(
  link_with: static_library('routing-probe', 'probe.c',
    include_directories: '..',
    dependencies: [api_fixture, rig],
  ),
)

foreach name : ['convert', 'delay', 'dither', 'meter', 'mixer', 'noise', 'spectrum', 'sweep']
  if name in module_table
    library_tests += {name: {'sources': files(name + '.c'), 'needs': routing_probe}}
  endif
endforeach
