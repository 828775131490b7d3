/* Between our frames and a device whose rate, channels or clock are not ours. Where all three are,
 * no bit changes. */
#pragma once

#include "device.h"

#include <signal/fold.h>
#include <signal/rate/resampler.h>

typedef struct Signal {
    uint32_t rate, channels;
} Signal;

typedef enum AdapterRole {
    ADAPTER_PLAYS,
    ADAPTER_CAPTURES,
    ADAPTER_FOLLOWS,   /* it captures, on another clock than that of the frames */
    ADAPTER_STANDS_BY, /* it captures, and can turn to following without allocating */
} AdapterRole;

/* Zeroed, it is closed. Counts are of the device's samples. */
typedef struct Adapter {
    Signal own, device;
    uint32_t frame;
    uint32_t most;  /* that a frame can last */
    uint32_t room;  /* the same, whatever its role may become */
    size_t due;     /* that the next captured frame takes */
    uint32_t delay; /* in our own samples */
    Resampler *resampler;
    Resampler *spare; /* for following, while the rates need none */
    Fold *fold;       /* NULL if the device has our count of channels */
    float *samples;   /* the device's side */
    float *between;   /* at the device's rate, with our channels */
} Adapter;

/* False if memory ran out. Close it even then. */
bool adapter_open(Adapter *adapter, const SoundConfig *own, Signal device, AdapterRole role);
void adapter_close(Adapter *adapter);

/* [clock] Turns a frame into `samples`, and returns how many. */
size_t adapter_play(Adapter *adapter, const float *frame);

/* [clock] Turns `due` of `samples` into a frame. */
void adapter_capture(Adapter *adapter, float *frame);

/* [clock] Turns from standing by to following, with no break in the sound. A resampler looks
 * ahead, so if this gives true, capture once more from the `waiting` samples, into `between`. */
bool adapter_follow(Adapter *adapter, size_t waiting);
