/* Partitioned convolution, with no latency and at an even cost.
 *
 * The response is cut into segments. Each is applied in partitions of one size, its block, and
 * starts two blocks into the response, which leaves a whole block's time for the work:
 *
 *     block n        the input arrives
 *     block n + 1    it is analysed, and then each voice's output is synthesised
 *     block n + 2    that output is played
 *
 * Where every frame holds a whole block of the first segment, that segment has no need to spread
 * its work. It does it all as a block starts, and so can begin one block into the response:
 *
 *     taps      0 .. 127   128 .. 2047   2048 .. 16383   16384 ..
 *     block     direct     128           1024            8192
 *
 * The work is cut into steps of like cost, and the time alone says which are due. So the size of
 * the frame changes the result only by the rounding of that one choice. */
#pragma once

#include "player.h"
#include "transform.h"

enum {
    PARTITIONS_IN_STEP = 16
};

typedef struct Synthesis {
    Row *sum;
    Row *grid;
    float *output; /* by channel: two blocks, which take turns to be written and played */
} Synthesis;

typedef struct Segment {
    size_t index, block;
    size_t lead; /* blocks of the response that come before it */
    size_t analysis_end, synthesis_start, synthesis_end; /* within each block */
    Transform transform;
    Row *grid;
    size_t depth; /* the most partitions that it can apply */
    Row *past;    /* spectra of the input: by channel, then row, then place in a ring of `depth` */
    Synthesis voices[VOICES];
} Segment;

typedef struct Convolver {
    Player player;
    Segment segments[MAX_SEGMENTS];
    size_t segment_count;
} Convolver;

/* [service] Hooks, or the better part of them, for a module whose instance is a Convolver.
 * `max_taps` is 4,096 or more. */
bool convolver_set_up(DSPSetup *setup, size_t max_taps);
bool convolver_design(DSPSetup *setup, const Response *response, double db);
void convolver_teardown(void *instance);

/* [run] */
void convolver_run(DSPFrame *frame);
