subdir('inspection')
subdir('top')

# All but the commands, which tests link too.
cli_needs = [common_dep, stream_dep, soundfile_dep, sndfile]
cli_library = static_library('cli',
  files(
    'base/transfer.c',
    'base/listing.c',
    'base/monitor.c',
    'base/parts.c',
    'base/pin.c',
    'render/render_session.c',
    'render/schedule.c',
    'base/session.c',
    'base/table.c',
    'base/task_argument.c',
  ),
  inspection_sources,
  dependencies: [cli_needs, rate],
)
cli_dep = declare_dependency(link_with: cli_library, include_directories: '.', dependencies: cli_needs)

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
    'commands/remove.c',
    'commands/render.c',
    'commands/set.c',
    'commands/start.c',
    'commands/status.c',
    'commands/stop.c',
    'commands/studio.c',
    'commands/top.c',
    'commands/volume.c',
    'commands/watch.c',
    'completion.c',
    'help.c',
    'invocation.c',
    'main.c',
    'offer.c',
  ),
  dependencies: [cli_dep, top_dep],
  link_depends: ffmpeg_decoder,
  install: true,
  install_rpath: client_rpath,
)
