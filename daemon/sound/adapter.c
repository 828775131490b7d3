#include "adapter.h"

#include <stdlib.h>
#include <string.h>

static bool resampler_open(Adapter *adapter, AdapterRole role)
{
    Signal own = adapter->own;
    uint32_t rate = adapter->device.rate;
    adapter->most = (uint32_t)resampler_count_at(adapter->frame, own.rate, rate);
    adapter->resampler =
        role == ADAPTER_PLAYS
            ? resampler_new(own.rate, rate, own.channels, adapter->frame, adapter->most)
            : resampler_new(rate, own.rate, own.channels, adapter->most, adapter->frame);
    if (!adapter->resampler)
        return false;
    adapter->delay = resampler_delay(adapter->resampler);
    if (role == ADAPTER_PLAYS)
        adapter->delay = (uint32_t)((uint64_t)adapter->delay * own.rate / rate);
    else
        adapter->due = resampler_plan(adapter->resampler, adapter->frame);
    return true;
}

bool adapter_open(Adapter *adapter, const SoundConfig *own, Signal device, AdapterRole role)
{
    *adapter = (Adapter){.own = {own->rate, own->channels},
                         .device = device,
                         .frame = own->frame,
                         .most = own->frame,
                         .due = own->frame};
    if ((role == ADAPTER_FOLLOWS || own->rate != device.rate) && !resampler_open(adapter, role))
        return false;
    size_t bytes = (size_t)adapter->most * (device.channels + own->channels) * sizeof(float);
    adapter->samples = malloc(bytes);
    if (!adapter->samples)
        return false;
    /* Unlike calloc, this touches the pages before the clock does. */
    explicit_bzero(adapter->samples, bytes);
    adapter->between = adapter->samples + (size_t)adapter->most * device.channels;
    return true;
}

void adapter_close(Adapter *adapter)
{
    resampler_free(adapter->resampler);
    free(adapter->samples);
    *adapter = (Adapter){0};
}

static float mean(const float *values, size_t count)
{
    float sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (float)count;
}

/* Channels go by number, but a mono loudspeaker gets the mean, and mono goes to `copies`. */
static void channels_map(float *to, size_t width, const float *from, size_t given, size_t count,
                         size_t copies, bool mixes)
{
    if (width == given) {
        memcpy(to, from, count * width * sizeof *to);
        return;
    }
    for (size_t i = 0; i < count; i++, to += width, from += given)
        for (size_t c = 0; c < width; c++)
            to[c] = width == 1 && mixes        ? mean(from, given)
                    : given == 1 && c < copies ? from[0]
                    : c < given                ? from[c]
                                               : 0;
}

size_t adapter_play(Adapter *adapter, const float *frame)
{
    size_t count = adapter->frame;
    if (adapter->resampler) {
        count = resampler_push(adapter->resampler, frame, count, adapter->between);
        frame = adapter->between;
    }
    channels_map(adapter->samples, adapter->device.channels, frame, adapter->own.channels, count, 2,
                 true);
    return count;
}

void adapter_capture(Adapter *adapter, float *frame)
{
    channels_map(adapter->resampler ? adapter->between : frame, adapter->own.channels,
                 adapter->samples, adapter->device.channels, adapter->due, SIZE_MAX, false);
    if (!adapter->resampler)
        return;
    resampler_pull(adapter->resampler, adapter->between, frame);
    adapter->due = resampler_plan(adapter->resampler, adapter->frame);
}
