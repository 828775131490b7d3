# These need the guest that scripts/test-cards starts, so `meson test` does not run them.
cards_rig = static_library('cards_rig',
  'card.c', 'far_end.c', 'rig.c', 'waveform.c',
  'usb/control.c', 'usb/usb_card.c', 'usb/usbip.c',
  dependencies: [cli_test_needs, threads],
)

cards_programs = []
foreach name : [
  'conversion', 'duplex', 'formats', 'hda', 'hda_heard', 'idle', 'recovery', 'usb_duplex',
]
  cards_programs += executable(name, name + '.c',
    link_with: [cards_rig, cli_harness],
    dependencies: cli_test_needs,
  )
endforeach
alias_target('cards', cards_programs, rtm_cli, rtmd, rtm_dsp, modules)
