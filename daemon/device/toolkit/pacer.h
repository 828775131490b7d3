/* Paces frames by the monotonic clock. Each deadline is reckoned from the start, so that rounding
 * and late wake-ups never add up. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    /* Frames that are less late than this are caught up with. */
    PACER_LONG_STALL_NS = 200 * 1000 * 1000
};

typedef struct Pacer {
    uint32_t rate, frame;
    uint32_t lead; /* samples by which frames may run ahead of their time */
    int64_t start_ns;
    uint64_t samples; /* since the start; 0 until the first frame, which is due at once */
} Pacer;

/* Counts a frame and gives the time that it is due. False if it was so late that the count has
 * started again from `now_ns`. */
bool pacer_next(Pacer *pacer, int64_t now_ns, int64_t *due_ns);

/* pacer_next, and sleeps until that time. */
bool pacer_wait(Pacer *pacer);

/* The count starts again with the next frame. */
void pacer_restart(Pacer *pacer);
