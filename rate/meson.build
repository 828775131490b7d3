# The `resample` module's converter, for programs that convert off the DSP, and a servo to steer it.
rate = declare_dependency(
  link_with: static_library('rate', 'resampler.c', 'servo.c', converter_sources,
    dependencies: [kernels, math],
    pic: true,
  ),
  include_directories: include_directories('.'),
  dependencies: math,
)
