/* What the mapper is asked, and what it answers. */
#pragma once

#include "manager/model/model.h"

/* A module. They are given in the order that they run. */
typedef struct MapNode {
    uint64_t cost_ns; /* of all its channels; a shard costs its share */
    uint32_t channels;
    bool separable; /* each output channel depends on the same input channel alone */
    bool reads_sound, writes_sound;
} MapNode;

/* The channels mean something only at an end that is separable. */
typedef struct MapEdge {
    uint32_t from, to; /* nodes */
    uint32_t from_channel, to_channel, count;
    /* Both ends must be whole, on one DSP and at one lag, with all that lies on a path between
     * them. An edge that leads backwards always binds. */
    bool binds;
} MapEdge;

typedef struct MapRequest {
    const MapNode *nodes;
    const MapEdge *edges;
    size_t node_count, edge_count;
    uint32_t dsp_count;
    uint64_t free_ns[MAX_DSPS];
    /* How many DSPs to spread it over, as evenly as it can be; fewer if there are not that many, or
     * it does not divide so. With 0, as few as it fits on. */
    uint32_t spread;
} MapRequest;

typedef struct Mapping {
    Shards *shards;             /* one for each node; the caller gives the room */
    uint32_t latency;           /* frames: the lag in which DSP 0 has all that writes sound */
    uint64_t load_ns[MAX_DSPS]; /* with an allowance for the crossings */
    bool fits;                  /* if not, this is the nearest that was found */
} Mapping;
