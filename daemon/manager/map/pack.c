#include "pack.h"

/* Groups that follow one another in a series, and are placed as one. */
typedef struct Run {
    uint32_t first, last;
    uint32_t lanes;
    uint64_t lane_ns;
    bool touches_sound;
    bool is_hub; /* the branches meet in it, next to standard sound: it saves a frame on DSP 0 */
} Run;

/* The state of one try. */
typedef struct Bins {
    Packing left;
    uint64_t idle; /* a bit for each place */
    uint64_t lanes_to_come;
    uint32_t first_open;
} Bins;

/* ---- Runs ---- */

static bool run_extend(Run *run, const Group *group, uint64_t grain_ns)
{
    bool keeps_lanes = group->in_step && group->lanes == run->lanes;
    uint64_t lane_ns = keeps_lanes
                           ? run->lane_ns + group_lane_ns(group)
                           : run->lane_ns * run->lanes + group_lane_ns(group) * group->lanes;
    if (!group->continues || lane_ns > grain_ns)
        return false;
    run->last++;
    run->lanes = keeps_lanes ? run->lanes : 1;
    run->lane_ns = lane_ns;
    return true;
}

static void cut_runs(Packer *packer, uint64_t grain_ns)
{
    Run *run = NULL;
    packer->run_count = 0;
    for (uint32_t i = 0; i < packer->graph->count; i++) {
        const Group *group = &packer->graph->groups[i];
        if (!run || !run_extend(run, group, grain_ns)) {
            packer->placed[packer->run_count].count = 0;
            run = &packer->runs[packer->run_count++];
            *run = (Run){i, i, group->lanes, group_lane_ns(group), false, false};
        }
        run->touches_sound |= group->channels_read + group->channels_written > 0;
        packer->run_of[i] = packer->run_count - 1;
    }
}

static bool branches_out(const Packer *packer, const Run *run, bool incoming)
{
    const Run *seen = NULL;
    EACH_TIE (tie, &packer->graph->ties, incoming ? run->first : run->last) {
        const Run *other = &packer->runs[packer->run_of[tie->other]];
        if (tie->incoming != incoming)
            continue;
        if (other->lanes > run->lanes || (seen && seen != other))
            return true;
        seen = other;
    }
    return false;
}

static int compare_weight(const void *left, const void *right)
{
    const Run *a = left;
    const Run *b = right;
    if (a->is_hub != b->is_hub)
        return a->is_hub ? -1 : 1;
    if (a->lane_ns != b->lane_ns)
        return a->lane_ns > b->lane_ns ? -1 : 1;
    return a->first > b->first ? -1 : 1;
}

static void queue_runs(Packer *packer, PackOrder order)
{
    for (uint32_t i = 0; i < packer->run_count; i++)
        packer->queue[i] = packer->runs[packer->run_count - 1 - i];
    if (order == PACK_PIPELINE || order == PACK_BACKFILL)
        return;
    for (Run *run = packer->queue; run < packer->queue + packer->run_count; run++)
        run->is_hub = order == PACK_HUBS_FIRST && run->touches_sound &&
                      (branches_out(packer, run, true) || branches_out(packer, run, false));
    qsort(packer->queue, packer->run_count, sizeof(Run), compare_weight);
}

/* ---- Placing ---- */

/* How many of the `wanted` lanes the place can take. */
static uint32_t bins_offer(const Bins *bins, uint32_t place, const Run *run, uint32_t wanted)
{
    if (place < bins->first_open || bins->left.room_ns[place] < run->lane_ns)
        return 0;
    uint64_t lanes = bins->left.room_ns[place] / run->lane_ns;
    uint64_t owed = (uint64_t)__builtin_popcountll(bins->idle & ~(1ULL << place));
    uint64_t spare =
        bins->lanes_to_come > owed ? bins->lanes_to_come - owed : bins->idle >> place & 1;
    return (uint32_t)MIN(MIN(lanes, spare), wanted);
}

static void bins_take(Bins *bins, const Run *run, Shard shard, Shards *shards)
{
    bins->left.room_ns[shard.dsp] -= shard.count * run->lane_ns;
    bins->lanes_to_come -= shard.count;
    bins->idle &= ~(1ULL << shard.dsp);
    if (bins->left.order == PACK_PIPELINE)
        bins->first_open = shard.dsp;
    shards->items[shards->count++] = shard;
}

/* Puts the run just where a neighbour is, so that nothing crosses between them. */
static bool place_like(Bins *bins, const Run *run, const Shards *model, Shards *shards)
{
    if (model->count > 1 &&
        bins->lanes_to_come < run->lanes + (uint64_t)__builtin_popcountll(bins->idle))
        return false;
    for (uint32_t i = 0; i < model->count; i++) {
        uint32_t lanes = model->count == 1 ? run->lanes : model->items[i].count;
        if (bins_offer(bins, model->items[i].dsp, run, lanes) < lanes)
            return false;
    }
    for (uint32_t i = 0; i < model->count; i++) {
        Shard shard = model->items[i];
        shard.count = model->count == 1 ? (uint8_t)run->lanes : shard.count;
        bins_take(bins, run, shard, shards);
    }
    return model->count > 0;
}

static bool place_by_neighbour(const Packer *packer, Bins *bins, const Run *run, bool incoming)
{
    uint32_t end = incoming ? run->first : run->last;
    EACH_TIE (tie, &packer->graph->ties, end) {
        const Shards *model = &packer->placed[packer->run_of[tie->other]];
        bool lines_up =
            model->count == 1 || (run->lanes > 1 && tie_is_straight(packer->graph, end, tie));
        if (tie->incoming == incoming && lines_up &&
            place_like(bins, run, model, &packer->placed[packer->run_of[end]]))
            return true;
    }
    return false;
}

static bool place_in_first_room(Bins *bins, const Run *run, Shards *shards)
{
    uint32_t done = 0;
    for (uint32_t place = bins->first_open; place < bins->left.team->count && done < run->lanes;
         place++) {
        uint32_t lanes = bins_offer(bins, place, run, run->lanes - done);
        if (lanes > 0)
            bins_take(bins, run, (Shard){(uint8_t)place, (uint8_t)done, (uint8_t)lanes, 0}, shards);
        done += lanes;
    }
    return done == run->lanes;
}

static bool place(const Packer *packer, Bins *bins, const Run *run)
{
    Shards *shards = &packer->placed[packer->run_of[run->first]];
    return place_by_neighbour(packer, bins, run, false) ||
           place_by_neighbour(packer, bins, run, true) || place_in_first_room(bins, run, shards);
}

bool packer_try(Packer *packer, const Packing *packing)
{
    Bins bins = {.left = *packing};
    cut_runs(packer, packing->grain_ns);
    queue_runs(packer, packing->order);
    uint64_t lightest_ns = UINT64_MAX;
    for (const Run *run = packer->runs; run < packer->runs + packer->run_count; run++) {
        bins.lanes_to_come += run->lanes;
        lightest_ns = MIN(run->lane_ns, lightest_ns);
    }
    for (uint32_t i = 0; packing->team->all_work && i < packing->team->count; i++)
        bins.idle |= (uint64_t)(packing->room_ns[i] >= lightest_ns) << i;
    for (uint32_t i = 0; i < packer->run_count; i++)
        if (!place(packer, &bins, &packer->queue[i]))
            return false;
    return true;
}

void packer_get_shards(const Packer *packer, const Team *team, Shards *shards)
{
    for (uint32_t group = 0; group < packer->graph->count; group++) {
        const Shards *placed = &packer->placed[packer->run_of[group]];
        shards[group].count = placed->count;
        for (uint32_t i = 0; i < placed->count; i++) {
            shards[group].items[i] = placed->items[i];
            shards[group].items[i].dsp = team->dsps[placed->items[i].dsp];
        }
        if (placed->count == 1)
            shards[group].items[0].count = (uint8_t)packer->graph->groups[group].lanes;
    }
}

bool packer_init(Packer *packer, const MapGraph *graph)
{
    *packer = (Packer){.graph = graph,
                       .runs = calloc(graph->count, sizeof(Run)),
                       .run_of = calloc(graph->count, sizeof(uint32_t)),
                       .queue = calloc(graph->count, sizeof(Run)),
                       .placed = calloc(graph->count, sizeof(Shards))};
    return packer->runs && packer->run_of && packer->queue && packer->placed;
}

void packer_free(Packer *packer)
{
    free(packer->runs);
    free(packer->run_of);
    free(packer->queue);
    free(packer->placed);
}
