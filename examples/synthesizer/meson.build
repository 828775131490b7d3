example_synthesizer = executable('synthesizer', 'synthesizer.c', dependencies: librtm_dep)
