#include "lag.h"

enum {
    LAG_COUNT = UINT8_MAX + 1
};

typedef struct Ledger {
    Mapping *mapping;
    uint64_t parts[LAG_COUNT]; /* a bit for each DSP that has the lag */
    bool overflowed;
} Ledger;

static void ledger_add_part(Ledger *ledger, uint32_t dsp, uint32_t lag)
{
    if (!(ledger->parts[lag] >> dsp & 1))
        ledger->mapping->load_ns[dsp] += MAP_PART_NS;
    ledger->parts[lag] |= 1ULL << dsp;
}

static void ledger_add_crossing(Ledger *ledger, uint32_t from, uint32_t to, uint32_t channels)
{
    if (from == to)
        return;
    ledger->mapping->load_ns[from] += (uint64_t)channels * MAP_CHANNEL_NS;
    ledger->mapping->load_ns[to] += (uint64_t)channels * MAP_CHANNEL_NS;
}

/* The last lag is kept for the tail. */
static void shard_feed(Shard *to, const Shard *from, uint32_t channels, Ledger *ledger)
{
    uint32_t lag = from->lag + (from->dsp != to->dsp ? 1U : 0U);
    if (lag >= LAG_COUNT - 1)
        ledger->overflowed = true;
    else if (lag > to->lag)
        to->lag = (uint8_t)lag;
    ledger_add_crossing(ledger, from->dsp, to->dsp, channels);
}

/* How many of an edge's channels lie in the shard or before it, if the edge starts at `channel`. */
static uint32_t edge_reach(const MapEdge *edge, uint32_t channel, const Shards *shards,
                           uint32_t index)
{
    uint32_t end = (uint32_t)shards->items[index].first + shards->items[index].count;
    if (index == shards->count - 1 || end >= channel + edge->count)
        return edge->count;
    return end > channel ? end - channel : 0;
}

static void edge_feed(const MapEdge *edge, const Shards *from, Shards *to, Ledger *ledger)
{
    for (uint32_t done = 0, i = 0, k = 0; done < edge->count;) {
        uint32_t sent = edge_reach(edge, edge->from_channel, from, i);
        uint32_t taken = edge_reach(edge, edge->to_channel, to, k);
        uint32_t both = MIN(sent, taken);
        if (both > done)
            shard_feed(&to->items[k], &from->items[i], both - done, ledger);
        done = both;
        i += sent == both;
        k += taken == both;
    }
    if (edge->count == 0)
        shard_feed(to->items, from->items, 0, ledger);
}

static void shard_settle(Shard *shard, const Group *group, Ledger *ledger)
{
    Mapping *mapping = ledger->mapping;
    if (group->channels_read > 0) {
        shard_feed(shard, &(Shard){0}, group->channels_read * shard->count / group->lanes, ledger);
        ledger_add_part(ledger, 0, 0);
    }
    if (group->channels_written > 0) {
        mapping->latency = MAX(mapping->latency, shard_arrival(shard));
        ledger_add_crossing(ledger, shard->dsp, 0,
                            group->channels_written * shard->count / group->lanes);
    }
    mapping->load_ns[shard->dsp] +=
        (group->cost_ns * shard->count + group->lanes - 1) / group->lanes;
    ledger_add_part(ledger, shard->dsp, shard->lag);
}

/* A task that lies on one DSP is one part. */
static uint8_t find_first_lag(const MapGraph *graph, const Shards *shards)
{
    bool reads_sound = false;
    for (uint32_t i = 0; i < graph->count; i++) {
        if (shards[i].count > 1 || shards[i].items[0].dsp != shards[0].items[0].dsp)
            return 0;
        reads_sound |= graph->groups[i].channels_read > 0;
    }
    return reads_sound && shards[0].items[0].dsp != 0;
}

bool lags_settle(const MapGraph *graph, Shards *shards, Mapping *mapping)
{
    Ledger ledger = {.mapping = mapping};
    uint8_t first_lag = find_first_lag(graph, shards);
    mapping->latency = 0;
    memset(mapping->load_ns, 0, sizeof mapping->load_ns);
    for (uint32_t i = 0; i < graph->count; i++) {
        shards[i].items[0].lag = first_lag;
        EACH_TIE (tie, &graph->ties, i)
            if (tie->incoming)
                edge_feed(tie->edge, &shards[tie->other], &shards[i], &ledger);
        for (uint32_t k = 0; k < shards[i].count; k++)
            shard_settle(&shards[i].items[k], &graph->groups[i], &ledger);
    }
    if (mapping->latency > 0)
        ledger_add_part(&ledger, 0, mapping->latency);
    return !ledger.overflowed;
}
