plugin_host = files('descriptor.c', 'instances.c', 'instances_setup.c', 'plugin.c')

if cc.has_header('ladspa.h', required: get_option('ladspa'))
  module_table += {'ladspa': {
    'sources': [files('ladspa.c'), plugin_host],
    'needs': cc.find_library('dl', required: false),
  }}
endif

lilv = dependency('lilv-0', required: get_option('lv2'), include_type: 'system')
if lilv.found()
  module_table += {'lv2': {
    'sources': [files('lv2.c', 'lv2_features.c'), plugin_host],
    'needs': [lilv, threads],
  }}
endif
