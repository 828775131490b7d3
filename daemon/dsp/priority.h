/* Getting the frame clock and the DSP a core and real-time priority. */
#pragma once

#include "frame_threads.h"

enum {
    PRIORITY_HINT_BYTES = 400
};

typedef struct PriorityStatus {
    bool granted;
    char hint[PRIORITY_HINT_BYTES]; /* why not, and what to do; else empty */
} PriorityStatus;

/* One DSP's. It starts as zeros, and must last as long as the process: a thread that asks
 * RealtimeKit shares it, and is never waited for. */
typedef struct Priority {
    _Atomic bool granted; /* the only member that may be read directly */
    char hint[PRIORITY_HINT_BYTES];
    Threads threads;
    uint64_t asked, answered; /* how many DSPs there have been, and the last that has its answer */
    bool has_asker, ever_granted;
} Priority;

/* For each new DSP. If the kernel refuses, RealtimeKit is asked in the background, and only the
 * first call for the first DSP waits a moment for it. The first refusal of all is told on standard
 * error. */
void priority_arrange(Priority *priority, const Threads *threads);

/* How many cores this process may use. */
size_t priority_count_cores(void);

PriorityStatus priority_status(const Priority *priority);
