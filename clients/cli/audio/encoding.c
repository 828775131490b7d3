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
