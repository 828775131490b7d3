/* A page's own connection to the running daemon, and the news that comes of it. With no page there
 * is no connection. */
#pragma once

#include "common/tuning/tuner.h"
#include "probes.h"

/* A message that the page's own call has caused, and that is therefore no change to tell it of. */
typedef struct Echo {
    DSPMessageKind kind;
    const char *name; /* of the task; NULL if none is expected */
} Echo;

struct Live {
    Page *page;
    DSPDevice *device; /* NULL while rtmd is away */
    size_t dsp;        /* that it is signed in to */
    Probes probes;
    Echo echo; /* it holds until the call is answered */
    /* On the monotonic clock, in milliseconds. */
    int64_t status_sent, status_due, probes_due, retry_due;
};

/* The worker's thread. */
void *live_run(void *page);

/* The call's daemon, and the task there that its "name" names. */
DSPDevice *live_require(Call *call);
DSPTask *live_find_task(Call *call);
bool live_open_tuner(Call *call, Tuner *tuner);

/* Passes a message on to the page. The context is the Live. */
DSPMessageHandler live_hear;
