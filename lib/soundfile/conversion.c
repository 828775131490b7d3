#include "conversion.h"

#include <signal/fold.h>
#include <signal/rate/resampler.h>

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

struct Conversion {
    SoundShape from, to;
    Fold fold;
    Resampler *resampler; /* NULL between equal rates */
    uint64_t inputs;      /* that were put */
    uint64_t outputs;     /* that were made, counting the resampler's delay */
    size_t next, end;     /* of those that wait in `converted` */

    float room[CONVERSION_BLOCK * kdspMaxChannels];
    float folded[CONVERSION_BLOCK * kdspMaxChannels];
    float converted[];
};

bool conversion_is_needed(const SoundShape *from, const SoundShape *to)
{
    return from->rate != to->rate || !layout_equals(&from->layout, &to->layout);
}

Conversion *conversion_new(const SoundShape *from, const SoundShape *to)
{
    size_t most = resampler_count_at(CONVERSION_BLOCK, from->rate, to->rate);
    Conversion *conversion = calloc(1, sizeof *conversion + most * to->channels * sizeof(float));
    if (!conversion)
        return NULL;
    conversion->from = *from;
    conversion->to = *to;
    fold_design(&conversion->fold, &from->layout, &to->layout);
    if (from->rate == to->rate)
        return conversion;
    conversion->resampler =
        resampler_new(from->rate, to->rate, to->channels, CONVERSION_BLOCK, most);
    if (conversion->resampler)
        return conversion;
    free(conversion);
    return NULL;
}

void conversion_free(Conversion *conversion)
{
    if (conversion)
        resampler_free(conversion->resampler);
    free(conversion);
}

bool conversion_suits(const Conversion *conversion, const SoundShape *from)
{
    return !conversion_is_needed(from, &conversion->from);
}

size_t conversion_take(Conversion *conversion, float *samples, size_t length)
{
    size_t channels = conversion->to.channels;
    length = MIN(length, conversion->end - conversion->next);
    memcpy(samples, conversion->converted + conversion->next * channels,
           length * channels * sizeof *samples);
    conversion->next += length;
    return length;
}

float *conversion_room(Conversion *conversion)
{
    return conversion->room;
}

/* The outputs that only the resampler's delay made are dropped. */
static void conversion_run(Conversion *conversion, size_t length)
{
    Resampler *resampler = conversion->resampler;
    fold_run(&conversion->fold, resampler ? conversion->folded : conversion->converted,
             conversion->room, length);
    uint64_t delay = resampler ? resampler_delay(resampler) : 0;
    conversion->end =
        resampler ? resampler_push(resampler, conversion->folded, length, conversion->converted)
                  : length;
    conversion->next = MIN(conversion->end, delay - MIN(delay, conversion->outputs));
    conversion->outputs += conversion->end;
}

void conversion_put(Conversion *conversion, size_t length)
{
    conversion->inputs += length;
    conversion_run(conversion, length);
}

bool conversion_flush(Conversion *conversion)
{
    if (!conversion->resampler)
        return false;
    uint64_t wanted =
        resampler_delay(conversion->resampler) +
        length_at_rate(conversion->inputs, conversion->from.rate, conversion->to.rate);
    if (conversion->outputs >= wanted)
        return false;
    uint64_t missing = wanted - conversion->outputs;
    memset(conversion->room, 0, sizeof conversion->room);
    conversion_run(conversion, CONVERSION_BLOCK);
    conversion->end = MIN(conversion->end, missing);
    return true;
}
