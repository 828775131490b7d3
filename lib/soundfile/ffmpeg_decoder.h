/* Decoding by libavformat and libavcodec. They bring over a hundred libraries with them, so this is
 * a shared object of its own, which is loaded only when a file needs it. */
#pragma once

#include "decoder.h"

/* The piece's file must stay open. Nothing else is opened, whatever the file refers to. One decoder
 * is open at a time. */
typedef Decoder *FfmpegOpen(const Piece *piece, Rejection *rejection);
__attribute__((visibility("default"))) FfmpegOpen ffmpeg_decoder_open;
