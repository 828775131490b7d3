/* Packs the graph in several ways, each as evenly as it will go, and picks one. */
#include "map.h"

#include "lag.h"
#include "pack.h"

/* How many runs a DSP's load is cut into, at least. With 0 no two groups are kept together. */
static const uint32_t cuts[] = {1, 2, 3, 5, 0};

enum {
    CUT_COUNT = sizeof cuts / sizeof *cuts,
    MAX_TEAMS = 3,
    MAX_CANDIDATES = MAX_TEAMS * CUT_COUNT * PACK_ORDER_COUNT,
    /* About as even: this near to the best that was found, or to the best that there could be. */
    NEAR_BEST_PERCENT = 3,
    NEAR_IDEAL_PERCENT = 12,
};

typedef struct Candidate {
    const Team *team;
    uint32_t cut;
    PackOrder order;
    uint64_t level_ns; /* the most that any DSP was given */

    uint64_t excess_ns, peak_ns;
    uint32_t dsps_used, latency;
} Candidate;

typedef struct Search {
    const MapRequest *request;
    MapGraph graph;
    Packer packer;
    Shards *shards; /* each group's */
    uint64_t usable_ns[MAX_DSPS];
    uint8_t roomiest[MAX_DSPS]; /* the DSPs, most room first */
    bool all_work;
    Team teams[MAX_TEAMS];
    Candidate candidates[MAX_CANDIDATES];
    size_t candidate_count;
} Search;

/* ---- One way to pack ---- */

/* Until the roomiest DSP is full, none is given more than it has. Then all overflow alike. */
static bool candidate_pack(Search *search, const Candidate *candidate, uint64_t level_ns)
{
    Packing packing = {.team = candidate->team, .order = candidate->order};
    uint64_t overflow_ns = short_of(level_ns, search->usable_ns[search->roomiest[0]]);
    for (uint32_t i = 0; i < candidate->team->count; i++) {
        uint64_t usable_ns = search->usable_ns[candidate->team->dsps[i]];
        packing.room_ns[i] = usable_ns < level_ns ? usable_ns + overflow_ns : level_ns;
    }
    packing.room_ns[0] = short_of(packing.room_ns[0], candidate->team->toll_ns);
    packing.grain_ns = candidate->cut ? level_ns / candidate->cut : 0;
    return packer_try(&search->packer, &packing);
}

static uint64_t ideal_ns(const Search *search, uint32_t dsp_count)
{
    return MAX(search->graph.total_ns / dsp_count, search->graph.costliest_lane_ns);
}

/* Finds the lowest level that takes everything, to within 1%. */
static bool candidate_level(Search *search, Candidate *candidate)
{
    uint64_t low = ideal_ns(search, candidate->team->count);
    uint64_t high = low + low / 128;
    uint64_t ample_ns =
        search->usable_ns[search->roomiest[0]] + search->graph.total_ns + candidate->team->toll_ns;
    for (uint64_t step = low / 16 + 1; !candidate_pack(search, candidate, high); step *= 2) {
        if (high > ample_ns)
            return false;
        low = high;
        high += step;
    }
    while (high - low > high / 128 + 1) {
        uint64_t middle = low + (high - low) / 2;
        *(candidate_pack(search, candidate, middle) ? &high : &low) = middle;
    }
    candidate->level_ns = high;
    return true;
}

static bool candidate_map(Search *search, const Candidate *candidate, Mapping *mapping)
{
    candidate_pack(search, candidate, candidate->level_ns);
    packer_get_shards(&search->packer, candidate->team, search->shards);
    return lags_settle(&search->graph, search->shards, mapping);
}

static void candidate_add(Search *search, Candidate candidate)
{
    Mapping mapping;
    if (!candidate_level(search, &candidate) || !candidate_map(search, &candidate, &mapping))
        return;
    DspSet used = 0;
    for (uint32_t i = 0; i < search->graph.count; i++)
        EACH_IN (const Shard, shard, search->shards[i])
            used |= dsp_set_of(shard->dsp);
    for (uint32_t dsp = 0; dsp < search->request->dsp_count; dsp++) {
        uint64_t excess_ns = short_of(mapping.load_ns[dsp], search->request->free_ns[dsp]);
        candidate.excess_ns = MAX(candidate.excess_ns, excess_ns);
        candidate.peak_ns = MAX(candidate.peak_ns, mapping.load_ns[dsp]);
    }
    candidate.dsps_used = (uint32_t)__builtin_popcountll(used);
    candidate.latency = mapping.latency;
    search->candidates[search->candidate_count++] = candidate;
}

/* ---- Choosing ---- */

/* Negative if `a` does more of what was asked. */
static int compare_merit(const Search *search, const Candidate *a, const Candidate *b)
{
    if (a->excess_ns != b->excess_ns)
        return a->excess_ns < b->excess_ns ? -1 : 1;
    int more_dsps = (int)a->dsps_used - (int)b->dsps_used;
    return search->request->spread ? -more_dsps : more_dsps;
}

static const Candidate *find_most_even(const Search *search)
{
    const Candidate *best = search->candidates;
    EACH_OF (const Candidate, other, search->candidates, search->candidate_count) {
        int merit = compare_merit(search, other, best);
        if (merit < 0 || (merit == 0 && other->peak_ns < best->peak_ns))
            best = other;
    }
    return best;
}

static const Candidate *choose(const Search *search)
{
    const Candidate *best = find_most_even(search);
    uint64_t ideal = ideal_ns(search, best->team->count);
    uint64_t even_ns = MAX(best->peak_ns + best->peak_ns * NEAR_BEST_PERCENT / 100,
                           ideal + ideal * NEAR_IDEAL_PERCENT / 100);
    EACH_OF (const Candidate, other, search->candidates, search->candidate_count) {
        if (compare_merit(search, other, best) != 0 ||
            (search->request->spread && other->peak_ns > even_ns))
            continue;
        if (other->latency < best->latency ||
            (other->latency == best->latency && other->peak_ns < best->peak_ns))
            best = other;
    }
    return best;
}

/* ---- Teams ---- */

/* The roomiest DSPs, but with DSP 0 first if it is among them or `with_first` is set. */
static Team team_pick(const Search *search, uint32_t count, bool with_first)
{
    Team team = {.all_work = search->all_work};
    team.count = with_first || memchr(search->roomiest, 0, count);
    for (const uint8_t *dsp = search->roomiest; team.count < count; dsp++)
        if (*dsp != 0)
            team.dsps[team.count++] = *dsp;
    return team;
}

/* Returns how many are worth trying. */
static uint32_t list_teams(Search *search, uint32_t count)
{
    Team *next = search->teams;
    Team with_first = team_pick(search, count, true);
    Team roomiest = team_pick(search, count, false);
    *next++ = with_first;
    if (roomiest.dsps[0] != 0)
        *next++ = roomiest;
    with_first.toll_ns = search->graph.sound_channels * MAP_CHANNEL_NS;
    if (count > 1 && with_first.toll_ns > ideal_ns(search, count) / 32)
        *next++ = with_first;
    return (uint32_t)(next - search->teams);
}

/* With `must_fit`, no time is spent on ways that are sure to overflow. */
static void search_teams(Search *search, uint32_t count, bool must_fit)
{
    uint64_t full_ns = search->request->free_ns[search->roomiest[0]];
    uint32_t team_count = list_teams(search, count);
    search->candidate_count = 0;
    for (uint32_t i = 0; i < team_count * CUT_COUNT * PACK_ORDER_COUNT; i++) {
        Candidate candidate = {.team = &search->teams[i / PACK_ORDER_COUNT / CUT_COUNT],
                               .cut = cuts[i / PACK_ORDER_COUNT % CUT_COUNT],
                               .order = (PackOrder)(i % PACK_ORDER_COUNT)};
        if (!must_fit || candidate_pack(search, &candidate, full_ns))
            candidate_add(search, candidate);
    }
}

static bool fits_on(Search *search, uint32_t count)
{
    search_teams(search, count, true);
    return search->candidate_count > 0 && find_most_even(search)->excess_ns == 0;
}

/* The answer is nearly always the fewest that have the room between them, so that is tried first.
 */
static bool search_fewest(Search *search)
{
    const MapRequest *request = search->request;
    uint32_t low = 1;
    uint32_t high = request->dsp_count;
    uint64_t free_ns = request->free_ns[search->roomiest[0]];
    while (low < high && free_ns < search->graph.total_ns)
        free_ns += request->free_ns[search->roomiest[low++]];
    if (fits_on(search, low++))
        return true;
    while (low < high) {
        uint32_t count = low + (high - low) / 4;
        if (fits_on(search, count))
            high = count;
        else
            low = count + 1;
    }
    return fits_on(search, high);
}

static void search_spread(Search *search)
{
    const MapRequest *request = search->request;
    uint32_t count = MIN(request->spread, request->dsp_count);
    search->all_work = true;
    search_teams(search, count, false);
    search->all_work = false;
    if (find_most_even(search)->excess_ns > 0)
        search_teams(search, count, false);
}

/* Packing knows nothing of crossings, so some room is kept back for them. */
static void rank_dsps(Search *search)
{
    const uint64_t *free_ns = search->request->free_ns;
    for (uint32_t dsp = 0; dsp < search->request->dsp_count; dsp++) {
        search->usable_ns[dsp] = short_of(free_ns[dsp], free_ns[dsp] / 32 + 4ULL * MAP_PART_NS);
        uint32_t at = dsp;
        for (; at > 0 && free_ns[search->roomiest[at - 1]] < free_ns[dsp]; at--)
            search->roomiest[at] = search->roomiest[at - 1];
        search->roomiest[at] = (uint8_t)dsp;
    }
}

static void search_map(Search *search, Mapping *mapping)
{
    const MapRequest *request = search->request;
    rank_dsps(search);
    if (request->spread > 0)
        search_spread(search);
    else if (!search_fewest(search))
        search_teams(search, request->dsp_count, false);
    const Candidate *best = choose(search);
    candidate_map(search, best, mapping);
    mapping->fits = best->excess_ns == 0;
    for (size_t i = 0; i < request->node_count; i++) {
        mapping->shards[i] = search->shards[search->graph.group_of[i]];
        if (mapping->shards[i].count == 1)
            mapping->shards[i].items[0].count = (uint8_t)request->nodes[i].channels;
    }
}

bool map_graph(const MapRequest *request, Mapping *mapping)
{
    Search search = {.request = request};
    *mapping = (Mapping){.shards = mapping->shards, .fits = true};
    if (request->node_count == 0)
        return true;
    if (map_graph_build(&search.graph, request) && packer_init(&search.packer, &search.graph))
        search.shards = calloc(search.graph.count, sizeof(Shards));
    bool whole = search.shards;
    if (whole)
        search_map(&search, mapping);
    free(search.shards);
    packer_free(&search.packer);
    map_graph_free(&search.graph);
    return whole;
}
