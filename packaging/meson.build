subdir('completions')
subdir('units')
