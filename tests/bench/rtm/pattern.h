/* Numbered frames of noise, so that a listener can tell a spoiled frame from a skipped one. */
#pragma once

#include "trial.h"

/* Every sample is a multiple of 2^-24 above 0, and all but the first are at most 2^-12. So the
 * frames numbered below 4096 add up exactly, in any order. */
void pattern_make(float frame[FRAME_SAMPLES], uint32_t number);

typedef struct Tally {
    uint32_t next;    /* the number that should come */
    uint32_t heard;   /* frames of any kind */
    uint32_t spoiled; /* not bit-exact, or heard before */
    uint32_t skipped; /* numbers that never came whole */
} Tally;

/* Returns whether the frame is exact and new. */
bool tally_add(Tally *tally, const float frame[FRAME_SAMPLES]);

/* A frame that is spoiled on its way is also skipped, and counts once. */
uint32_t tally_lost(const Tally *tally);
