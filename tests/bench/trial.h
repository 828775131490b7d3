/* What the programs of the engine, faults and soak benchmarks share: the gear, the clock, and the
 * way that they talk to their script. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define COUNT(ARRAY) (sizeof(ARRAY) / sizeof *(ARRAY))

enum {
    CHANNELS = 2,
    FRAME = 240,
    FRAME_SAMPLES = CHANNELS * FRAME,
    FRAME_NS = 5000000,
    FRAMES_PER_SECOND = 200,
    WINDOW_FRAMES = 600, /* how long one measurement lasts */
};

/* Says why the trial cannot go on, and exits. */
_Noreturn __attribute__((format(printf, 1, 2))) void trial_fail(const char *format, ...);

/* Sends the script one line. */
__attribute__((format(printf, 1, 2))) void trial_reply(const char *format, ...);

/* Reads an argument that must be a whole number above 0. */
int trial_count(const char *text);

int64_t trial_now_ns(void);
void trial_sleep_ns(int64_t ns);
