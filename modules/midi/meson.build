midi_parser = files('parser.c')
midi_keyboard = files('keyboard.c', 'voice.c', 'waves.c')

module_table += {
  'midi': {'sources': files('midi.c') + midi_parser},
  'synth': {'sources': files('synth.c') + midi_keyboard},
}
