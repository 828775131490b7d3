/* Keeps a task running until the end of the stream that a converter reads has been heard. */
#pragma once

#include <signal/rate/converter.h>

/* Zeroed at each restart. */
typedef struct Drain {
    bool has_read;  /* the module sets this */
    size_t outputs; /* since the frame in which the stream ended */
} Drain;

/* [run] After converting. The last input is heard for the whole length of the filter, which is
 * twice the delay. */
static inline void drain_follow(Drain *drain, const Converter *converter, DSPFrame *frame,
                                unsigned fifo)
{
    if (drain->has_read && drain->outputs < 2 * (size_t)converter->delay)
        drain->outputs = FIFOLinger(frame, fifo) ? drain->outputs + converter->planned : 0;
}
