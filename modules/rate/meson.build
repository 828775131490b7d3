converter_sources = files('bank.c', 'converter.c', 'converter_plan.c', 'converter_setup.c')
rate_sources = converter_sources + files('steering.c')
module_table += {
  'resample': {'sources': files('resample.c') + rate_sources},
  'resample_to': {'sources': files('resample_to.c') + rate_sources},
}
