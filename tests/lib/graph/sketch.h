/* A small random graph, its task file, and what docs/reference/task-file.md says that it computes.
 */
#pragma once

#include "support/clip.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    MOST_PARTS = 10, /* with "in" and "out" */
    MOST_STRANDS = 32,
    MOST_WIDTH = 4,
};

typedef enum Role {
    ROLE_GAIN,
    ROLE_DELAY,
    ROLE_LATENCY, /* a delay that declares itself */
    ROLE_MIXER,   /* output c is input c modulo their count */
    ROLE_METER,
    ROLE_TONE,
    ROLE_IN,
    ROLE_OUT,
} Role;

typedef struct Part {
    char id[8];
    Role role;
    int inputs, outputs; /* channels */
    int amount;          /* dB, samples or Hz */
    int gpb_us;          /* 0 leaves it out of the file */
} Part;

typedef struct Span {
    int part, first, count;
    bool written; /* as a range */
} Span;

/* A wire. */
typedef struct Strand {
    Span from, to;
    bool delayed;
} Strand;

/* The first part is "in", and the last is "out". */
typedef struct Sketch {
    uint64_t random;
    int frame;
    int split; /* 0 leaves it out of the file */
    Part parts[MOST_PARTS];
    Strand strands[MOST_STRANDS];
    int part_count, strand_count;
} Sketch;

Sketch sketch_new(uint64_t seed, int width, int frame);

/* Its next random number. */
int sketch_draw(Sketch *sketch, int least, int most);

/* In a random order. Call sketch_find_delays first. */
void sketch_write(Sketch *sketch, const char *path);

/* Tries every choice of delayed wires. False if none delays each cycle once. */
bool sketch_find_delays(Sketch *sketch);

/* What `rtm render` should make of `in`. `peak` gets the largest sample on any wire. */
Clip sketch_evaluate(const Sketch *sketch, const Clip *in, double *peak);
