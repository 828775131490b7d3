feedback_sources = files('feedback.c')

# Each watcher is a program of its own, so that rtmd needs neither server's library.
watched_servers = {
  'pulse': dependency('libpulse', required: get_option('pulseaudio'), include_type: 'system'),
  'pipewire': dependency('libpipewire-0.3', required: get_option('pipewire'), include_type: 'system'),
}

feedback_watchers = []
foreach name, server : watched_servers
  if server.found()
    feedback_watchers += executable('rtm-watch-' + name, 'watch.c', 'watch_' + name + '.c',
      include_directories: daemon_include,
      dependencies: [server, alsa],
      install: true,
      install_dir: dsp_dir,
    )
  endif
endforeach
