# Relative, so that a program finds librtm under a prefix that has been moved.
client_rpath = '$ORIGIN'
foreach folder : get_option('bindir').split('/')
  client_rpath = client_rpath / '..'
endforeach
client_rpath = client_rpath / get_option('libdir')

subdir('stream')

# What rtm and rtm-studio share.
common_needs = [librtm_dep, json_dep, layouts, math]
common_dep = declare_dependency(
  link_with: static_library('common',
    'allocation.c', 'install.c', 'query.c', 'refusal.c', 'text_file.c',
    'terminal/interrupts.c', 'terminal/report.c', 'terminal/text.c', 'terminal/value.c',
    'tuning/cursor.c', 'tuning/preset.c', 'tuning/preset_store.c', 'tuning/quantity.c',
    'tuning/tuner.c',
    include_directories: '..',
    dependencies: [common_needs, file_dep],
  ),
  include_directories: '..',
  dependencies: common_needs,
)
