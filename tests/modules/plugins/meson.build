if has_plugins
  tests += {'modules/plugins/plugins': {'sources': files('plugins.c'), 'needs': harness}}
endif
