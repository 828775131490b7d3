/* Choosing the decoder for a file: libsndfile for what it reads whole, and FFmpeg for the rest. */
#pragma once

#include "decoder.h"

/* Opens the first piece of a file, and gives that piece. A rejection's text follows the file's
 * name.
 */
Decoder *decoders_open_first(const FileRange *file, Piece *piece, Rejection *rejection);

Decoder *decoders_open(const Piece *piece, Rejection *rejection);

/* Takes over from a decoder that gave up after `position` samples. NULL if none can. */
Decoder *decoders_resume(const Piece *piece, uint64_t position);

/* Reads with no word on stderr from any library. */
size_t decoders_read(Decoder *decoder, float *samples, size_t length);

/* Why FFmpeg was wanted and could not be had, or NULL. */
const char *decoders_lack(void);
