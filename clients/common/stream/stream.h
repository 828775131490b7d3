/* A program's sound, as a FIFO and a task on the DSP.
 *
 *     playing:    FIFO -> adapter -> [mixer] -> [task file] -> [mixer] -> the mix
 *     recording:  the input -> [task file] -> [mixer] -> adapter -> FIFO
 *
 * A player's task file gets the mix's channels. If it cannot be built on those, it gets the
 * player's own. */
#pragma once

#include "builder.h"

typedef struct StreamShape {
    const char *name;
    const char *id_prefix;   /* as in StreamBuilder */
    const DSPTaskFile *file; /* may be NULL */
    bool records;
    FifoFormat format;
    Layout layout;     /* the program's */
    bool folds_itself; /* no mixer is next to the adapter, and the Stream tells the FIFO's layout */
    size_t buffer;     /* samples of each channel that the program may have waiting */
    bool flushes_at_once; /* the FIFO needs room for `flush` on top of a full buffer */
    bool spreads;         /* the task may go to any DSP */
    uint32_t split;       /* and is then split as DSPPlacement says */
} StreamShape;

typedef struct Stream {
    DSPTask *task;
    DSPFIFO *fifo;
    Adapter adapter;
    DSPDeviceInfo device;   /* as it was when the task was built */
    DSPBuildResult file;    /* zero if there is none, or it only listens */
    double adapter_seconds; /* the adapter's latency */
    /* In the stream's own samples, rounded up. */
    uint32_t latency; /* of its modules */
    uint32_t flush;   /* the silence that pushes its last sample through the task file */
} Stream;

/* The task is inserted, and inactive. Close the stream even after an error. */
DSPError stream_open(Stream *stream, DSPDevice *device, const StreamShape *shape);
void stream_close(Stream *stream);

/* What answers kdspMessagesLostMessage. They ask rtmd how things stand, and give `handler` the
 * messages that it has missed: kdspTaskInactiveMessage if the task has stopped unasked, and for a
 * stream, kdspGearMessage if the rate or frame has changed. `is_started` is false if the program
 * has not started the task, or knows that it has stopped. */
DSPError stream_recall_stop(DSPTask *task, DSPMessageHandler *handler, void *context);
DSPError stream_recall(const Stream *stream, DSPDevice *device, bool is_started,
                       DSPMessageHandler *handler, void *context);
