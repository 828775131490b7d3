# What libsndfile does not tell of a sound file, for the commands and for modules.
soundfile_dep = declare_dependency(
  link_with: static_library('soundfile', 'extent.c', pic: true),
  include_directories: include_directories('..'),
)
