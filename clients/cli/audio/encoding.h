/* How a sound file stores its samples. An encoding is one of libsndfile's subformats. */
#ifndef RTM_CLI_ENCODING_H
#define RTM_CLI_ENCODING_H

#include "common/terminal/report.h"

#include <sndfile.h>

#define ENCODING_NAMES "f32|s16|s24|s32"

/* Reads the value of --format. With NULL, `encoding` is left as it is. */
Status encoding_read(const char *text, int *encoding);

/* Bytes in a stored sample, or 0 for a codec that packs them in blocks. */
size_t encoding_bytes(int encoding);

/* Bits in the integers that it is made from, or 0 if it is made from floats. */
unsigned encoding_bits(int encoding);

/* Replaces NaN and infinity with silence, and counts them. */
size_t samples_make_finite(float *samples, size_t count);

#endif
