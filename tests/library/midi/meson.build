library_tests += {
  'midi': {'sources': files('midi.c') + midi_parser},
  'synth': {'sources': files('synth.c', 'partial.c')},
}
