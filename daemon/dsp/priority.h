/* Getting the frame clock and the DSP a core and real-time priority. */
#ifndef RTM_DAEMON_PRIORITY_H
#define RTM_DAEMON_PRIORITY_H

#include <stdbool.h>

typedef struct Priority {
    bool granted;
    char hint[320]; /* why not, and what to do; else empty */
} Priority;

typedef struct Threads {
    int dsp_process;
    int clock, realtime, timeshare;
} Threads;

void priority_arrange(Priority *priority, const Threads *threads);

#endif
