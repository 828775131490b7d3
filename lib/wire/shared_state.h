/* The shared state: the memory that rtmd and one rtm-dsp share. It outlives a reset.
 *
 * A module can write anywhere in it, so rtmd treats all that it reads here as input. */
#pragma once

#include "futex.h"
#include "program.h"

#include <rtm/types.h>

#include <signal.h>
#include <stdalign.h>
#include <stdatomic.h>

enum {
    SHARED_SAMPLES = kdspMaxFrame * kdspMaxChannels,
    EVENT_ENTRIES = 8192,
};

/* Sent to the real-time thread to cut off the run that `SharedState.cut` names. */
#define SHARED_CUT_SIGNAL SIGUSR1

typedef enum EventKind {
    EVENT_TASK_STOPPED, /* `detail` is a DSPStopReason */
    EVENT_TASK_STARTED, /* after a delay */
    EVENT_TASK_CUT,
    EVENT_TASK_FADED,  /* it has taken over from the task that it replaces */
    EVENT_FIFO,        /* `detail` is a set of DSPFIFOMode */
    EVENT_FIFO_PASSED, /* the DSP has gone on to the linked FIFO */
    EVENT_MESSAGE,     /* `detail` bytes follow, in the next entries */
} EventKind;

typedef struct Event {
    uint32_t kind, detail;
    uint32_t handle;  /* of the task, FIFO or module */
    uint32_t culprit; /* the handle of the module that was running, or 0 */
    uint32_t serial;  /* of the task's last start or stop */
    uint32_t section; /* of a bad push or pop */
    uint64_t frame;
} Event;

typedef struct EventRing {
    alignas(64) _Atomic uint32_t head; /* written by the DSP */
    alignas(64) _Atomic uint32_t tail;
    alignas(64) Event entries[EVENT_ENTRIES];
} EventRing;

typedef struct Timing {
    _Atomic uint64_t runs;
    _Atomic uint32_t last_ns, worst_ns;
    _Atomic uint32_t peak_ns; /* since rtmd last took it */
} Timing;

typedef struct ModuleMeter {
    Timing timing;
    _Atomic uint32_t marked_ns;   /* the cheapest run with GPBSetUseActual since rtmd took it */
    _Atomic uint32_t expected_ns; /* written by rtmd */
    _Atomic int32_t skip_count;
} ModuleMeter;

typedef struct TaskMeter {
    Timing timing;
    _Atomic uint64_t due_frame; /* of a delayed start or stop */
    _Atomic uint64_t traffic[TRAFFIC_COUNT];
} TaskMeter;

/* Who was in a module's code when the process ended of its own accord. */
typedef enum Blame {
    BLAME_UNKNOWN,
    BLAME_REALTIME,
    BLAME_TIMESHARE,
    BLAME_SERVICE,
    BLAME_OWN_THREAD, /* one that a module started */
} Blame;

typedef struct SharedList {
    alignas(64) _Atomic uint32_t doorbell; /* a futex: add one, then wake it */
    _Atomic int32_t thread;                /* its id */
    /* The run in progress: a serial number above, the task's slot plus one below; or 0. */
    alignas(64) _Atomic uint64_t running;
    _Atomic int64_t started_ns;
    _Atomic uint32_t instance; /* the slot of the module that was called last */
    _Atomic uint64_t busy_ns;  /* in all */
    _Atomic uint32_t tasks_ns; /* in the last frame, without standard sound */
    EventRing events;
} SharedList;

typedef struct SharedState {
    /* An order for frames: rtmd fills it in, adds one to `ordered`, and rings the doorbell. The DSP
     * runs frames from `delivered` up to `count`, or fewer if its events pile up, then copies
     * `ordered` to `served`, which is a futex. */
    alignas(64) _Atomic uint32_t ordered;
    _Atomic uint32_t count;
    _Atomic uint32_t silent_input, unwanted_output;
    _Atomic uint32_t served, delivered;
    _Atomic uint64_t frame; /* the number of the next one, which is the same on every DSP */
    /* The last cue that was given, and the frame that it was given in, on every DSP alike. */
    _Atomic uint64_t cue, cue_frame;
    /* With the stepped clock: frames that every DSP has run, and whether this one waits for
     * another. */
    _Atomic uint32_t stepped, awaits_bridge;
    _Atomic uint64_t all_done;

    _Atomic uint64_t cut;
    _Atomic uint32_t cut_is_hang;
    _Atomic uint32_t blame;
    _Atomic uint32_t thread_owner; /* the instance behind BLAME_OWN_THREAD */
    _Atomic uint32_t in_hook;      /* the service thread is in a module's code */

    SharedList lists[LIST_COUNT];
    TaskMeter tasks[MAX_TASKS];
    ModuleMeter modules[MAX_INSTANCES];

    /* The ordered frames, interleaved. */
    alignas(4096) float input[SHARED_SAMPLES];
    float output[SHARED_SAMPLES];
} SharedState;

/* Meters have one writer and order nothing. */
#define METER_GET(FIELD) atomic_load_explicit(&(FIELD), memory_order_relaxed)
#define METER_SET(FIELD, VALUE) atomic_store_explicit(&(FIELD), (VALUE), memory_order_relaxed)
#define METER_ADD(FIELD, VALUE) METER_SET(FIELD, METER_GET(FIELD) + (VALUE))
