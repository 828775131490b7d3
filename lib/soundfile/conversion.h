/* Brings a stretch of a file to the rate and layout that the file started with. */
#pragma once

#include "shape.h"

enum {
    CONVERSION_BLOCK = 1024
};

typedef struct Conversion Conversion;

bool conversion_is_needed(const SoundShape *from, const SoundShape *to);

/* NULL if there is no memory, or if the rates are too far apart. */
Conversion *conversion_new(const SoundShape *from, const SoundShape *to);

/* NULL is allowed. */
void conversion_free(Conversion *conversion);

bool conversion_suits(const Conversion *conversion, const SoundShape *from);

/* Gives up to `length` converted samples of each channel. The calls below are for when it has none
 * left. */
size_t conversion_take(Conversion *conversion, float *samples, size_t length);

/* Room for CONVERSION_BLOCK samples of each channel, of which conversion_put takes `length`. */
float *conversion_room(Conversion *conversion);
void conversion_put(Conversion *conversion, size_t length);

/* After the last input: brings out more of what the filter holds. False once there is no more. */
bool conversion_flush(Conversion *conversion);
