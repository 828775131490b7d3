# Only scripts/test-players needs these, so the other tests build without them.
player_libraries = {
  'sdl': dependency('sdl2', required: false, include_type: 'system'),
  'portaudio': dependency('portaudio-2.0', required: false, include_type: 'system'),
}
jukeboxes = []
foreach name, library : player_libraries
  if not library.found()
    subdir_done()
  endif
  jukeboxes += executable('jukebox-' + name, 'jukebox.c', 'jukebox_@0@.c'.format(name),
    dependencies: [library, dependency('sndfile')],
  )
endforeach

# It takes too long for the suite, so scripts/test-players runs it.
alias_target('players',
  executable('test-players', 'players.c', 'audience.c', 'player.c',
    dependencies: alsa_setting,
  ),
  rtmd, rtm_dsp, modules, alsa_plugin, jukeboxes,
)
