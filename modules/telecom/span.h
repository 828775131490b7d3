/* spandsp, and its 16-bit samples.
 *
 * Its structs are exposed so that they can lie in a module's own memory. Given such memory, its
 * _init functions allocate nothing, and can be called in a frame. */
#ifndef TELECOM_SPAN_H
#define TELECOM_SPAN_H

#define SPANDSP_EXPOSE_INTERNAL_STRUCTURES
#include <spandsp.h>

#include <math.h>
#include <stdint.h>

#define PCM_FULL_SCALE 32768.0F

/* Rounds to the nearest, and clips. */
static inline int16_t pcm_from_float(float sample)
{
    float scaled = sample * PCM_FULL_SCALE;
    if (scaled > INT16_MIN && scaled < INT16_MAX)
        return (int16_t)lrintf(scaled);
    return scaled < 0 ? INT16_MIN : INT16_MAX;
}

#endif
