# The polyphase converter, which modules run in their frames.
converter = declare_dependency(
  link_with: static_library('converter',
    'bank.c', 'converter.c', 'converter_plan.c', 'converter_setup.c',
    dependencies: [kernel_library, math],
    pic: true,
  ),
)

# The same for programs that convert off the DSP, and a servo to steer it.
rate = declare_dependency(
  link_with: static_library('rate', 'resampler.c', 'servo.c',
    dependencies: [converter, kernel_library, math],
    pic: true,
  ),
  include_directories: include,
  dependencies: math,
)
