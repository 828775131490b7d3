tests += {'modules/midi/midi': {'sources': files('midi.c') + midi_parser, 'needs': circuit}}
tests += {'modules/midi/synth': {'sources': files('synth.c', 'partial.c'), 'needs': circuit}}
tests += {'modules/midi/example': {
  'sources': files('example.c', 'partial.c'),
  'needs': circuit, 'depends': example_synthesizer,
}}
