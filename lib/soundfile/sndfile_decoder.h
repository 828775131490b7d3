/* Decoding by libsndfile, with what it gets wrong put right: lengths that a header misstates, 24
 * bits in four bytes, and the order of the channels. */
#pragma once

#include "decoder.h"

/* The piece's file must stay open. With `reads_unfinished`, samples that the header never counted
 * are read as far as they go. */
Decoder *sndfile_decoder_open(const Piece *piece, bool reads_unfinished, Rejection *rejection);

/* For a WAV whose header is in `header`, and whose samples are still in `pipe`, which must stay
 * open. NULL unless they can be read as they come. */
Decoder *sndfile_decoder_open_pipe(const FileRange *header, int pipe);
