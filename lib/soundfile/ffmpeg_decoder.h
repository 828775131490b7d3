/* Decoding by libavformat and libavcodec. They bring over a hundred libraries with them, so this is
 * a shared object of its own, which is loaded only when a file needs it. */
#ifndef RTM_SOUNDFILE_FFMPEG_DECODER_H
#define RTM_SOUNDFILE_FFMPEG_DECODER_H

#include "decoder.h"

/* The piece's file must stay open. Nothing else is opened, whatever the file refers to. One decoder
 * is open at a time. */
typedef Decoder *FfmpegOpen(const Piece *piece, Rejection *rejection);
__attribute__((visibility("default"))) FfmpegOpen ffmpeg_decoder_open;

#endif
