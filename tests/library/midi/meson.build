library_tests += {
  'midi': {'sources': files('midi.c') + midi_parser},
  'synth': {'sources': files('synth.c', 'partial.c')},
  'synthesizer_example': {
    'sources': files('example.c', 'partial.c', '../show.c', '../tools.c'),
    'depends': example_synthesizer,
  },
}
