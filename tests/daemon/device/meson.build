subdir('cards')
subdir('feedback')

device_needs = [test_support, sound_deps, sndfile]
device_rig = declare_dependency(
  link_with: static_library('device_rig', sound_sources, 'pulse.c', 'rig.c', 'tone.c',
    dependencies: device_needs),
  dependencies: device_needs,
)

foreach name : ['adapter', 'pacer', 'stuck']
  tests += {'daemon/device/' + name: {'sources': files(name + '.c'), 'needs': device_rig}}
endforeach
foreach name : ['alsa', 'drift']
  tests += {'daemon/device/' + name: {
    'sources': files(name + '.c'),
    'needs': device_rig, 'slow': true,
  }}
endforeach
foreach name : ['file_input', 'file_output', 'spool']
  tests += {'daemon/device/' + name: {
    'sources': files(name + '.c'),
    'needs': device_rig, 'threads': true,
  }}
endforeach
# A player that is kept off the processor for long enough does lose samples.
tests += {'daemon/device/speech': {
  'sources': files('speech.c'),
  'needs': device_rig, 'alone': true,
}}
