/* Graphs for the mapper's tests to map, and a checker that shares no code with the mapper. */
#pragma once

#include "manager/map/map.h"

enum {
    US = 1000,
    SKETCH_NODES = 1100,
    SKETCH_EDGES = 4 * SKETCH_NODES,
};

#define AMPLE_NS 1000000000000ULL

typedef struct Sketch {
    MapRequest request;
    Mapping mapping;
    MapNode nodes[SKETCH_NODES];
    MapEdge edges[SKETCH_EDGES];
    Shards shards[SKETCH_NODES];
    uint64_t seed;
} Sketch;

/* An empty graph, for DSPs that each have that much free. It ends the one before. */
Sketch *sketch_begin(uint32_t dsp_count, uint64_t free_ns, uint64_t seed);

/* From `least` to `most`. */
uint32_t sketch_random(Sketch *sketch, uint32_t least, uint32_t most);

uint32_t sketch_add(Sketch *sketch, uint64_t cost_ns, uint32_t channels, bool separable);

/* Joins as many channels as both have, from the first. */
MapEdge *sketch_wire(Sketch *sketch, uint32_t from, uint32_t to);

/* Adds a node that the last one feeds. */
uint32_t sketch_append(Sketch *sketch, uint64_t cost_ns, uint32_t channels, bool separable);

/* Lets sound into the nodes that nothing feeds, and out of those that feed nothing. */
void sketch_plug_in(Sketch *sketch);

void sketch_map(Sketch *sketch, uint32_t spread);

/* Fails the test unless the mapping keeps every rule of map.h. */
void sketch_check(const Sketch *sketch);

uint32_t sketch_count_dsps(const Sketch *sketch);
