taskfile_sources = []
