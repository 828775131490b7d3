/* A request's graph with its loops and bound edges drawn together into groups. What is left has no
 * cycle. */
#pragma once

#include "request.h"

/* An edge, as one of its ends sees it. */
typedef struct Tie {
    const MapEdge *edge;
    uint32_t other;
    bool incoming, binds;
} Tie;

/* Those of vertex v are items[starts[v]] up to items[starts[v + 1]]. */
typedef struct Ties {
    Tie *items;
    size_t *starts;
} Ties;

#define EACH_TIE(TIE, TIES, VERTEX)                               \
    for (const Tie *TIE = (TIES)->items + (TIES)->starts[VERTEX]; \
         TIE < (TIES)->items + (TIES)->starts[(VERTEX) + 1]; TIE++)

/* A lane is what cannot be divided: a channel of a separable node, or else the whole group. */
typedef struct Group {
    uint64_t cost_ns;
    uint32_t lanes;
    uint32_t channels_read, channels_written; /* of standard sound */
    bool continues; /* the group before it feeds it alone, and no other feeds it */
    bool in_step;   /* it continues, and lane for lane */
} Group;

typedef struct MapGraph {
    Group *groups; /* each after all that feed it, and branch by branch */
    uint32_t count;
    uint32_t *group_of; /* each node's */
    Ties ties;          /* between groups */
    uint64_t total_ns, costliest_lane_ns;
    uint64_t sound_channels; /* read and written */
} MapGraph;

/* False if memory runs out. The graph must be freed either way. */
bool map_graph_build(MapGraph *graph, const MapRequest *request);
void map_graph_free(MapGraph *graph);

/* Whether it joins each lane of the group to the same lane of the other. */
bool tie_is_straight(const MapGraph *graph, uint32_t group, const Tie *tie);

static inline uint64_t group_lane_ns(const Group *group)
{
    return group->cost_ns / group->lanes + 1;
}
