# These need the guest that scripts/test-cards starts, so `meson test` does not run them.
cards_rig = static_library('cards_rig',
  'card.c', 'far_end.c', 'rig.c', 'waveform.c',
  'usb/control.c', 'usb/usb_card.c', 'usb/usbip.c',
  dependencies: [cli_test_needs, threads],
)

cards_programs = []
foreach name : [
  'conversion', 'duplex', 'formats', 'hda', 'hda_heard', 'idle', 'layouts', 'mixer', 'recovery',
  'reservation', 'usb_duplex',
]
  cards_programs += executable(name, name + '.c',
    link_with: [cards_rig, cli_harness],
    dependencies: cli_test_needs,
  )
endforeach
cards_programs += executable('hdmi', 'hdmi.c', '../../../../daemon/device/alsa/pcm_names.c',
  include_directories: daemon_include,
  link_with: [cards_rig, cli_harness],
  dependencies: [alsa, cli_test_needs],
)
if reservation_dbus.found()
  cards_programs += executable('card_holder', 'card_holder.c', dependencies: reservation_dbus)
endif
alias_target('cards', cards_programs, rtm_cli, rtmd, rtm_dsp, modules)
