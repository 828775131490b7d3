/* Getting the frame clock and the DSP a core and real-time priority. */
#ifndef RTM_DAEMON_PRIORITY_H
#define RTM_DAEMON_PRIORITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* Above the usual sound servers' clients, and below the kernel's interrupt threads. The DSP's
     * real-time thread is one lower. */
    PRIORITY_OF_CLOCK = 41,
    PRIORITY_HINT_BYTES = 400,
};

typedef struct Threads {
    int dsp_process;
    int clock, realtime, timeshare;
    int64_t frame_us;
    size_t index, dsp_count; /* which DSP this is, and how many have a core */
} Threads;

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

bool priority_thread_belongs(int process, int thread);

#endif
