/* One try at putting a graph on some DSPs, with no more than a given load on each. Series are cut
 * into runs, and the lanes of each run go beside their neighbours, or else to the first with room.
 */
#pragma once

#include "graph.h"

typedef enum PackOrder {
    PACK_PIPELINE,    /* from the last run to the first, never going back to an earlier DSP */
    PACK_BACKFILL,    /* the same, but going back to fill gaps */
    PACK_HEAVY_FIRST, /* the most even, and blind to latency but for what it keeps in runs */
    PACK_HUBS_FIRST,  /* the same, once the first DSP has the runs where branches meet sound */
    PACK_ORDER_COUNT,
} PackOrder;

/* The DSPs, in the order that they are filled. */
typedef struct Team {
    uint32_t count;
    uint8_t dsps[MAX_DSPS];
    bool all_work;    /* none is left idle while there is a lane to give it */
    uint64_t toll_ns; /* kept free on the first, for carrying standard sound to the others */
} Team;

typedef struct Packing {
    const Team *team;
    uint64_t room_ns[MAX_DSPS]; /* by place in the team */
    uint64_t grain_ns;          /* a run grows only while each of its lanes costs no more */
    PackOrder order;
} Packing;

typedef struct Packer {
    const MapGraph *graph;
    struct Run *runs, *queue;
    uint32_t run_count;
    uint32_t *run_of; /* each group's */
    Shards *placed;   /* each run's; `dsp` is a place in the team */
} Packer;

/* False if memory runs out. The packer must be freed either way. */
bool packer_init(Packer *packer, const MapGraph *graph);
void packer_free(Packer *packer);

/* False if something was left over. */
bool packer_try(Packer *packer, const Packing *packing);

/* What the last try found, if it succeeded: each group's shards, in lanes, and all at lag 0. */
void packer_get_shards(const Packer *packer, const Team *team, Shards *shards);
