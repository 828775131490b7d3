inspection_sources = files()
