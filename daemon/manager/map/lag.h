/* What follows from where the shards are: their lags, the latency, and each DSP's load. */
#pragma once

#include "graph.h"

/* Allowances: for each lag that a DSP has, and at each end for a channel that crosses. */
enum {
    MAP_PART_NS = 3000,
    MAP_CHANNEL_NS = 400,
};

/* Gives each group's shards the earliest lag that they can have, and fills in the mapping's
 * latency and loads. False if there are too many lags to number. */
bool lags_settle(const MapGraph *graph, Shards *shards, Mapping *mapping);
