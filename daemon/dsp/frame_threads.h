/* The threads that carry one DSP's frames, and so need a core and a priority. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* Above the usual sound servers' clients, and below the kernel's interrupt threads. The DSP's
     * real-time thread is one lower. */
    PRIORITY_OF_CLOCK = 41
};

typedef struct Threads {
    int dsp_process;
    int clock, realtime, timeshare;
    int64_t frame_us;
    size_t index, dsp_count; /* which DSP this is, and how many have a core */
} Threads;

static inline bool thread_belongs(int process, int thread)
{
    return tgkill(process, thread, 0) == 0;
}
