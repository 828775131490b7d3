/* The task that a render runs, and the changes to it. The device may have more channels than IN or
 * OUT, each of which lies in its first channels. */
#pragma once

#include "common/tuning/tuner.h"
#include "schedule.h"

#include <stream/builder.h>

/* A task file, built on IN. */
typedef struct FileTask {
    DSPTaskFileInfo info; /* with the name and point that the task has here */
    StreamBuilder builder;
    bool listens;           /* it leaves the signal as it is */
    uint32_t channels;      /* of the signal after it */
    uint32_t latency, tail; /* samples */
} FileTask;

/* The caller gives the first five members, and zeroes the rest. */
typedef struct RenderSession {
    DSPDevice *device;
    uint32_t rate, in_channels;
    uint32_t dsps; /* the device's; with more than one, the task must not be replaced */
    bool with_tail;

    FileTask first, current;
    uint32_t split_latency; /* samples by which the DSPs delay OUT, once it has started */
    Tuner tuner;            /* for the caller to close */
    uint64_t tail;          /* the longest so far; 0 unless `with_tail` */
    uint64_t module_tails;  /* their sum, when the current task started */
    unsigned replacements;
} RenderSession;

/* The caller builds the session's `first`, which tells the channels and latency of OUT. */
Status file_task_build(FileTask *task, const RenderSession *session, const DSPTaskFile *file);

/* Starts it. The device must have as many channels as OUT. */
Status render_session_start(RenderSession *session);

/* Makes the changes of one time, between two frames. */
Status render_session_change(RenderSession *session, const Change *changes, size_t count);
