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

/* Rounds to `bits`, clamps, and aligns at the top of each integer, as libsndfile wants them. Both
 * give the number of samples that were beyond full scale. libsndfile's own conversion wraps round,
 * and does not undo its own reading exactly. */
size_t samples_to_shorts(const float *samples, size_t count, unsigned bits, short *shorts);
size_t samples_to_ints(const float *samples, size_t count, unsigned bits, int *ints);

/* Replaces NaN and infinity with silence, and counts them. */
size_t samples_make_finite(float *samples, size_t count);

#endif
