filter_core = declare_dependency(
  link_with: static_library('filter', 'band.c', 'filter.c', 'handover.c', 'process.c',
    dependencies: [kernels, math],
    pic: true,
  ),
)

module_table += {'eq': {'sources': files('eq.c'), 'needs': filter_core}}
