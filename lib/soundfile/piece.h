/* Ogg files and MP3 files can be joined end to end. Each piece of such a file has its own headers,
 * length and padding, so it is decoded as a file of its own. Any other file is one piece. */
#pragma once

#include "file_range.h"
#include "shape.h"

typedef enum Framing {
    FRAMING_NONE,
    FRAMING_OGG,
    FRAMING_MPEG,
} Framing;

typedef struct Piece {
    Framing framing;
    FileRange range;  /* without the tags around it; empty if there is no piece */
    FileRange rest;   /* of the file, from the next piece on; empty if this is the last */
    uint64_t length;  /* of a sound MP3, in samples of each channel; else LENGTH_UNKNOWN */
    uint64_t junk;    /* bytes that are neither sound nor tags */
    unsigned streams; /* that Ogg interleaves */
    bool is_cut;
} Piece;

/* By how the file starts, so an MP3 that starts in the middle of a frame is not recognised. */
Framing framing_of(const FileRange *range);

Piece piece_first(const FileRange *range, Framing framing);
