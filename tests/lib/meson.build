subdir('graph')
subdir('json')
subdir('signal')
subdir('soundfile')
