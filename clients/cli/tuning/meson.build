tuning_sources = files()
