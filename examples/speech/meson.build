example_speech = executable('speech', 'speech.c', dependencies: librtm_dep)
