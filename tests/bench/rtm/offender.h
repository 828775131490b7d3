/* The soak's newcomers. Each turn brings the next fault and the next place in the list. */
#pragma once

#include "scene.h"

enum {
    OFFENDER_ROUND = 21 /* turns that put every fault in every place */
};

typedef struct Landmarks {
    DSPTask *first, *middle, *last;
} Landmarks;

typedef struct Offender {
    DSPTask *task; /* NULL if it was refused */
    int turn;
    bool harmless;
} Offender;

/* A harmless one comes and goes in the same way, and does no wrong. */
Offender offender_start(DSPDevice *device, const Landmarks *landmarks, int turn, bool harmless);

/* Disposes of it. If it did not end as it should have, says so and returns false. */
bool offender_finish(const Offender *offender);
