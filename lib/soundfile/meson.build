# Reading and writing sound files, for the commands, rtmd and modules.
soundfile_dep = declare_dependency(
  link_with: static_library('soundfile',
    'caf_layout.c', 'decoder.c', 'extent.c', 'file_layout.c', 'file_range.c', 'piece.c',
    'opus_head.c', 'sndfile_decoder.c', 'wav.c',
    dependencies: [layouts, sample_formats, sndfile],
    pic: true,
  ),
  dependencies: [file_dep, layouts],
)

ffmpeg_decoder_sources = files('ffmpeg_decoder.c')
ffmpeg = []
has_ffmpeg = true
# The versions are those of FFmpeg 5.1, which brought AVChannelLayout.
foreach library, least : {'libavformat': '59.27', 'libavcodec': '59.37', 'libavutil': '57.28'}
  ffmpeg += dependency(library, version: '>= ' + least, required: get_option('ffmpeg'),
    include_type: 'system')
  has_ffmpeg = has_ffmpeg and ffmpeg[-1].found()
endforeach
