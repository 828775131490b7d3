midi_parser = files('parser.c')

module_table += {
  'midi': {'sources': files('midi.c') + midi_parser},
  'synth': {'sources': files('keyboard.c', 'synth.c', 'voice.c', 'waves.c')},
}
