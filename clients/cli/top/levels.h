/* The levels of the input and the mix, from a task of two meters that listens at `output`. */
#pragma once

#include <rtm/modules/meter.h>
#include <rtm/rtm.h>

#include <cJSON.h>

typedef enum Side {
    SIDE_INPUT,
    SIDE_OUTPUT,
    SIDE_COUNT,
} Side;

enum {
    LEVELS_INTERVAL_MS = 100,
    LEVELS_HELD_INTERVALS = 20,
};

/* 1 is full scale. */
typedef struct Level {
    float rms, peak;
    float held; /* the highest peak of late */
} Level;

typedef struct Levels {
    bool measured;
    char problem[256]; /* why they cannot be, or "" */
    Level of[SIDE_COUNT][kdspMaxChannels];
} Levels;

typedef struct Meter {
    const DSPMeterShared *shared;
    uint64_t position;
    size_t readings;
    float peaks[kdspMaxChannels][LEVELS_HELD_INTERVALS];
} Meter;

/* Starts zeroed, and lasts as long as one connection. */
typedef struct Listener {
    DSPTask *task;
    Meter meters[SIDE_COUNT];
    unsigned pause; /* statuses to let by before another try */
    Levels levels;
} Listener;

/* Puts the task in while something else needs frames, and takes it out when nothing does: an active
 * task would keep rtmd from idling. `status` has its detail. */
void listener_follow(Listener *listener, DSPDevice *device, const cJSON *status);

/* Says whether there was a new reading. */
bool listener_read(Listener *listener);

/* Whether a task of a status, or the subject of a message, is the listener of any `rtm top`. */
bool listener_is_named_in(const cJSON *object);
