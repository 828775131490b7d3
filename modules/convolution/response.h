/* Impulse responses. All of it is [service]. */
#pragma once

#include "common/channels.h"

#define RESPONSE_MAX_TAP 1e6

enum {
    /* The most that a change of rate adds to a response, by the ringing at both ends. */
    RESPONSE_MAX_RINGING = 8200,
};

/* A path leads from one input to one output. A response has one that serves every channel, or one
 * for each channel, or four for two channels: left to left and right, then right to left and right.
 */
typedef struct Response {
    float *taps; /* path after path; its owner frees it with free() */
    size_t paths, length;
    double rate;
    size_t latency;
} Response;

/* Two channels may be given a true stereo response at any time. */
static inline bool response_keeps_channels_apart(const DSPSetup *setup)
{
    return channels_in_all(setup) != 2;
}

/* The paths of this instance's channels. The taps are still those of `whole`. */
static inline Response response_own_paths(const DSPSetup *setup, const Response *whole)
{
    Response own = *whole;
    if (whole->paths == channels_in_all(setup)) {
        own.taps += setup->first_channel * whole->length;
        own.paths = setup->channels;
    }
    return own;
}

typedef struct ResponseLimit {
    size_t taps;        /* at the module's rate, not counting the ringing */
    const char *remedy; /* for a response that is longer */
} ResponseLimit;
