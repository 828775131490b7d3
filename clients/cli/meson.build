subdir('inspection')
subdir('top')

# Beside rtm, which looks for it there in a build tree.
ffmpeg_decoder = []
if has_ffmpeg
  ffmpeg_decoder = shared_module('ffmpeg-decoder', ffmpeg_decoder_sources,
    name_prefix: '',
    dependencies: [ffmpeg, sndfile, soundfile_dep],
    install: true,
    install_dir: lib_dir / 'rtm',
  )
endif

rtm_cli = executable('rtm',
  files(
    'base/listing.c',
    'base/monitor.c',
    'base/parts.c',
    'base/pin.c',
    'base/session.c',
    'base/table.c',
    'base/task_argument.c',
    'base/transfer.c',
    'commands/check.c',
    'commands/devices.c',
    'commands/gear.c',
    'commands/get.c',
    'commands/import.c',
    'commands/install.c',
    'commands/modules.c',
    'commands/play.c',
    'commands/plot.c',
    'commands/preset.c',
    'commands/probe.c',
    'commands/record.c',
    'commands/render.c',
    'commands/set.c',
    'commands/start_stop_remove.c',
    'commands/status.c',
    'commands/studio.c',
    'commands/top.c',
    'commands/volume.c',
    'commands/watch.c',
    'completion.c',
    'invocation.c',
    'main.c',
    'render/render_session.c',
    'render/schedule.c',
  ),
  inspection_sources,
  dependencies: [common_dep, rate, sndfile, soundfile_dep, stream_dep, top_dep],
  link_depends: ffmpeg_decoder,
  install: true,
  install_rpath: client_rpath,
)
