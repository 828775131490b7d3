# A library of its own, which the ALSA plugin can load into any program: it needs only librtm.
stream_needs = [librtm_dep, layouts, math, sample_formats]
stream_dep = declare_dependency(
  link_with: static_library('stream', 'builder.c', 'stream.c',
    dependencies: stream_needs,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ),
  # Not clients/, whose alsa/ and pipewire/ would hide the system's headers.
  include_directories: '..',
  dependencies: stream_needs,
)
