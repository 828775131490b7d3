# Writing a file of any kind so that it appears whole, or not at all.
file_dep = declare_dependency(
  link_with: static_library('file', 'temporary_file.c', pic: true),
  include_directories: include,
)
