/* How long sound takes to pass through a task, by the latencies and tails that its modules declare.
 */
#pragma once

#include "section.h"

/* Sets each module's `arrival`, which is that of its latest input. */
void timing_find_arrivals(Task *task);
/* When an output or an ITB has the sound, in its own samples, as of the last arrivals found. */
double timing_ready_at(const Section *source);

typedef struct PathTiming {
    uint32_t latency, tail; /* samples */
} PathTiming;

/* Of the modules that follow `in`, up to the output `out`, at `rate`. A loop takes `frame` samples.
 * Either section may be NULL or an ITB, and the task need not be inserted. Fails only for memory.
 */
bool timing_between(const Task *task, const Section *in, const Section *out, double rate,
                    uint32_t frame, PathTiming *timing, Problem *problem);
