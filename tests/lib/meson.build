subdir('graph')
subdir('signal/kernels')
subdir('soundfile')
