subdir('graph')
subdir('signal')
subdir('soundfile')
