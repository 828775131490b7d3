tests += {'daemon/clock/idle': {'sources': files('idle.c'), 'needs': harness}}
tests += {'daemon/clock/watchdogs': {
  'sources': files('watchdogs.c'),
  'needs': api_fixture, 'alone': true,
}}
tests += {'daemon/clock/lockstep': {
  'sources': files('lockstep.c') + clock_sources,
  'needs': [base_dep, layouts, math, threads], 'threads': true,
}}
