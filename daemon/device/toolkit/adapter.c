#include "adapter.h"

#include <stdlib.h>
#include <string.h>

static void resampler_engage(Adapter *adapter, bool plays)
{
    adapter->resampler = adapter->spare;
    adapter->spare = NULL;
    adapter->most = adapter->room;
    adapter->delay = resampler_delay(adapter->resampler);
    if (plays)
        adapter->delay =
            (uint32_t)((uint64_t)adapter->delay * adapter->own.rate / adapter->device.rate);
    else
        adapter->due = resampler_plan(adapter->resampler, adapter->frame);
}

static bool resampler_open(Adapter *adapter, AdapterRole role)
{
    Signal own = adapter->own;
    uint32_t rate = adapter->device.rate;
    bool needed = role == ADAPTER_FOLLOWS || own.rate != rate;
    if (!needed && role != ADAPTER_STANDS_BY)
        return true;
    adapter->room = (uint32_t)resampler_count_at(adapter->frame, own.rate, rate);
    adapter->spare =
        role == ADAPTER_PLAYS
            ? resampler_new(own.rate, rate, own.channels, adapter->frame, adapter->room)
            : resampler_new(rate, own.rate, own.channels, adapter->room, adapter->frame);
    if (!adapter->spare)
        return false;
    if (needed)
        resampler_engage(adapter, role == ADAPTER_PLAYS);
    return true;
}

/* Channels go by number, because crossovers are wired so. But a mono loudspeaker gets the mean, a
 * mono microphone goes to all, and a mono mix plays on the first two outputs. */
static bool fold_open(Adapter *adapter, AdapterRole role)
{
    Layout own = layout_none(adapter->own.channels);
    Layout device = layout_none(adapter->device.channels);
    bool plays = role == ADAPTER_PLAYS;
    adapter->fold = malloc(sizeof *adapter->fold);
    if (!adapter->fold)
        return false;
    if (plays && own.channels == 1) {
        Layout pair = layout_usual(2);
        own = layout_usual(1);
        device = layout_resize(&pair, device.channels);
    }
    const Layout *from = plays ? &own : &device;
    const Layout *to = plays ? &device : &own;
    if (from->channels == 1 || device.channels == 1)
        fold_design(adapter->fold, from, to);
    else
        fold_design_straight(adapter->fold, from->channels, to->channels);
    return true;
}

bool adapter_open(Adapter *adapter, const SoundConfig *own, Signal device, AdapterRole role)
{
    *adapter = (Adapter){.own = {own->rate, own->channels},
                         .device = device,
                         .frame = own->frame,
                         .most = own->frame,
                         .room = own->frame,
                         .due = own->frame};
    if (!resampler_open(adapter, role))
        return false;
    if (own->channels != device.channels && !fold_open(adapter, role))
        return false;
    size_t bytes = (size_t)adapter->room * (device.channels + own->channels) * sizeof(float);
    adapter->samples = malloc(bytes);
    if (!adapter->samples)
        return false;
    /* Unlike calloc, this touches the pages before the clock does. */
    explicit_bzero(adapter->samples, bytes);
    adapter->between = adapter->samples + (size_t)adapter->room * device.channels;
    return true;
}

void adapter_close(Adapter *adapter)
{
    resampler_free(adapter->resampler);
    resampler_free(adapter->spare);
    free(adapter->fold);
    free(adapter->samples);
    *adapter = (Adapter){0};
}

static void channels_carry(const Adapter *adapter, float *to, const float *from, size_t count)
{
    if (adapter->fold)
        fold_run(adapter->fold, to, from, count);
    else
        memcpy(to, from, count * adapter->own.channels * sizeof *to);
}

size_t adapter_play(Adapter *adapter, const float *frame)
{
    size_t count = adapter->frame;
    if (adapter->resampler) {
        count = resampler_push(adapter->resampler, frame, count, adapter->between);
        frame = adapter->between;
    }
    channels_carry(adapter, adapter->samples, frame, count);
    return count;
}

void adapter_capture(Adapter *adapter, float *frame)
{
    channels_carry(adapter, adapter->resampler ? adapter->between : frame, adapter->samples,
                   adapter->due);
    if (!adapter->resampler)
        return;
    resampler_pull(adapter->resampler, adapter->between, frame);
    adapter->due = resampler_plan(adapter->resampler, adapter->frame);
}

/* The last frame, which `samples` still holds, becomes the resampler's past. */
bool adapter_follow(Adapter *adapter, size_t waiting)
{
    if (!adapter->spare)
        return false;
    resampler_engage(adapter, false);
    channels_carry(adapter, adapter->between, adapter->samples, adapter->due);
    resampler_pull(adapter->resampler, adapter->between, adapter->between);
    bool catches_up = adapter->delay <= adapter->frame && adapter->delay <= waiting;
    adapter->due = resampler_plan(adapter->resampler, catches_up ? adapter->delay : adapter->frame);
    return catches_up;
}
