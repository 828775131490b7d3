tests += {'daemon/dsp/dsps': {'sources': files('dsps.c'), 'needs': api_fixture, 'threads': true}}
tests += {'daemon/dsp/faults': {'sources': files('faults.c'), 'needs': api_fixture, 'alone': true}}
tests += {'daemon/dsp/priority': {
  'sources': files('priority.c', '../../../daemon/dsp/priority.c'),
  'needs': [api_fixture, base_dep],
}}
if dbus.found()
  tests += {'daemon/dsp/rtkit': {
    'sources': files('rtkit.c'),
    'needs': [api_fixture, base_dep], 'threads': true,
  }}
endif
