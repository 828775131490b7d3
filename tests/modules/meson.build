measure = declare_dependency(
  link_with: static_library('measure', 'measure.c', dependencies: [circuit, test_support]),
  dependencies: circuit,
)

subdir('convolution')
subdir('dynamics')
subdir('filters')
subdir('formats')
subdir('generators')
subdir('meters')
subdir('midi')
subdir('mixing')
subdir('plugins')
subdir('rate')
subdir('telecom')
