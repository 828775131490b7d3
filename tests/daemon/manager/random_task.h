/* Random tasks, and what they mean: an evaluator that gives every section its own buffer. */
#pragma once

#include "support/fixture.h"

enum {
    SAMPLES = 48, /* in a frame */
    MIX_CHANNELS = 4,
    RUN_FRAMES = 4,
    MOST_NODES = 12,
    MOST_PORTS = 8,
    MOST_LINES = 64,
    MIX = -1, /* in place of a node */
};

typedef struct Terminal {
    int node;
    uint32_t section, channel;
} Terminal;

typedef struct Line {
    Terminal from, to;
    uint32_t count;
    bool indirect;
} Line;

typedef struct Node {
    const Shaped *shape;
    size_t kind; /* the index of that shape */
    float seed;
    int skips[RUN_FRAMES];
    bool has_fifo[MOST_PORTS];
} Node;

typedef struct Graph {
    size_t node_count, line_count;
    Node nodes[MOST_NODES];
    Line lines[MOST_LINES];
} Graph;

/* Interleaved. */
typedef struct Signal {
    size_t count;
    float samples[RUN_FRAMES * SAMPLES * SHAPED_CHANNELS];
} Signal;

/* What goes in, and is replaced by what comes out: the mix, and each section's FIFO. */
typedef struct Signals {
    Signal mix;
    Signal fifos[MOST_NODES][MOST_PORTS];
} Signals;

Shaped random_shape(uint64_t *random);
void random_graph(uint64_t *random, const Shaped *shapes, size_t shape_count, Graph *graph);
void random_signals(uint64_t *random, const Graph *graph, Signals *signals);

void evaluate(const Graph *graph, Signals *signals);
