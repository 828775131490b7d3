/* A private device at 48 kHz, with a FIFO into its mix and one out of it. */
#pragma once

#include "support/clip.h"

#include <rtm/rtm.h>

/* Is called before a frame, and says how many to run until it is called again. */
typedef size_t DeskHand(DSPTask *task, void *context);

typedef struct Desk {
    DSPDevice *device;
    DSPFIFO *in, *out;
    uint32_t width, frame;
    DeskHand *hand; /* may be NULL */
    void *context;
} Desk;

Desk desk_open(uint32_t width, uint32_t frame, uint32_t dsps);
void desk_close(Desk *desk);

/* What the task file makes of `in` at its patch point, with the latency that it reports removed. */
Clip desk_play(const Desk *desk, const char *path, const Clip *in);
