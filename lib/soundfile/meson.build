# Reading and writing sound files. From an archive the linker takes only what a program uses.
soundfile_dep = declare_dependency(
  link_with: static_library('soundfile',
    'caf_layout.c', 'container.c', 'conversion.c', 'decoder.c', 'decoders.c', 'extent.c',
    'file_layout.c', 'file_range.c', 'header_layout.c', 'piece.c', 'reader.c',
    'sndfile_decoder.c', 'warning.c', 'wav.c', 'writer.c',
    c_args: sndfile.version().version_compare('>= 1.1') ? '-DHAVE_SNDFILE_MPEG' : [],
    dependencies: [file_dep, layouts, rate, sample_formats, sndfile, wire_dep,
      cc.find_library('dl', required: false)],
    pic: true,
  ),
  dependencies: layouts,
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
