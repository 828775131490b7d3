example_programs = [
  example_player, example_tremolo, example_switched_fir, example_filter, example_levels,
]
tests += {'examples/examples': {
  'sources': files('examples.c'),
  'needs': harness, 'depends': example_programs,
}}
