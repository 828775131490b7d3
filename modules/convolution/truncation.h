/* Whether a sound file ends before its header says it does. libsndfile shortens the length to what
 * is there, and says so only in its log, which a file's tags can fill. */
#ifndef CONVOLUTION_TRUNCATION_H
#define CONVOLUTION_TRUNCATION_H

#include <stdbool.h>

/* Knows WAV, RF64, W64, AIFF, CAF and AU. Leaves the file's position as it was. */
bool file_is_truncated(int file);

#endif
