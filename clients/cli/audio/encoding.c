#include "encoding.h"

#include "common/terminal/value.h"

#include <float.h>
#include <math.h>

typedef struct Traits {
    int encoding;
    unsigned bytes, bits;
} Traits;

static Traits traits_of(int encoding)
{
    static const Traits known[] = {
        {SF_FORMAT_PCM_U8, 1, 8},  {SF_FORMAT_PCM_S8, 1, 8},  {SF_FORMAT_PCM_16, 2, 16},
        {SF_FORMAT_PCM_24, 3, 24}, {SF_FORMAT_PCM_32, 4, 32}, {SF_FORMAT_FLOAT, 4, 0},
        {SF_FORMAT_DOUBLE, 8, 0},  {SF_FORMAT_ULAW, 1, 16},   {SF_FORMAT_ALAW, 1, 16},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (known[i].encoding == encoding)
            return known[i];
    return (Traits){encoding, 0, 0};
}

Status encoding_read(const char *text, int *encoding)
{
    static const char *const names[] = {"f32", "s16", "s24", "s32", NULL};
    static const int encodings[] = {SF_FORMAT_FLOAT, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                                    SF_FORMAT_PCM_32};
    int index = -1;
    Status status = value_choice("--format", text, names, &index);
    if (index >= 0)
        *encoding = encodings[index];
    return status;
}

size_t encoding_bytes(int encoding)
{
    return traits_of(encoding).bytes;
}

unsigned encoding_bits(int encoding)
{
    return traits_of(encoding).bits;
}

/* Exactly 1.0 is clamped by one step, which does not count as clipping. */
static inline int sample_quantize(float sample, double full_scale, size_t *clipped)
{
    double scaled = sample * full_scale;
    *clipped += fabsf(sample) > 1;
    scaled = scaled < full_scale - 1 ? scaled : full_scale - 1;
    scaled = scaled > -full_scale ? scaled : -full_scale;
    return (int)lrint(scaled);
}

size_t samples_to_shorts(const float *samples, size_t count, unsigned bits, short *shorts)
{
    double full_scale = 1U << (bits - 1);
    int step = 1 << (16 - bits);
    size_t clipped = 0;
    for (size_t i = 0; i < count; i++)
        shorts[i] = (short)(sample_quantize(samples[i], full_scale, &clipped) * step);
    return clipped;
}

size_t samples_to_ints(const float *samples, size_t count, unsigned bits, int *ints)
{
    double full_scale = 1U << (bits - 1);
    int step = 1 << (32 - bits);
    size_t clipped = 0;
    for (size_t i = 0; i < count; i++)
        ints[i] = sample_quantize(samples[i], full_scale, &clipped) * step;
    return clipped;
}

size_t samples_make_finite(float *samples, size_t count)
{
    unsigned bad = 0;
    for (size_t i = 0; i < count; i++)
        bad += !(fabsf(samples[i]) <= FLT_MAX);
    for (size_t i = 0; bad && i < count; i++)
        if (!isfinite(samples[i]))
            samples[i] = 0;
    return bad;
}
