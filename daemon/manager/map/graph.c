#include "graph.h"

#define NO_GROUP UINT32_MAX

static bool binds(const MapEdge *edge)
{
    return edge->binds || edge->to <= edge->from;
}

/* ---- Ties ---- */

static uint32_t vertex_for(const uint32_t *group_of, uint32_t node)
{
    return group_of ? group_of[node] : node;
}

/* Between groups, or between nodes if `group_of` is NULL. */
static bool ties_build(Ties *ties, const MapRequest *request, const uint32_t *group_of)
{
    ties->items = calloc(2 * request->edge_count + 1, sizeof(Tie));
    ties->starts = calloc(request->node_count + 1, sizeof(size_t));
    if (!ties->items || !ties->starts)
        return false;
    for (size_t i = 0; i < request->edge_count; i++) {
        uint32_t from = vertex_for(group_of, request->edges[i].from);
        uint32_t to = vertex_for(group_of, request->edges[i].to);
        ties->starts[from] += from != to;
        ties->starts[to] += from != to;
    }
    for (size_t i = 0; i < request->node_count; i++)
        ties->starts[i + 1] += ties->starts[i];
    for (size_t i = request->edge_count; i-- > 0;) {
        const MapEdge *edge = &request->edges[i];
        uint32_t from = vertex_for(group_of, edge->from);
        uint32_t to = vertex_for(group_of, edge->to);
        if (from == to)
            continue;
        ties->items[--ties->starts[from]] = (Tie){edge, to, false, binds(edge)};
        ties->items[--ties->starts[to]] = (Tie){edge, from, true, binds(edge)};
    }
    return true;
}

static void ties_free(Ties *ties)
{
    free(ties->items);
    free(ties->starts);
}

bool tie_is_straight(const MapGraph *graph, uint32_t group, const Tie *tie)
{
    return graph->groups[group].lanes == graph->groups[tie->other].lanes &&
           tie->edge->from_channel == tie->edge->to_channel;
}

/* ---- Groups: Tarjan's strongly connected components, where an edge that binds leads both ways.
 * The walk goes against the flow, so a group is closed just after those that feed it. ---- */

typedef struct Visit {
    uint32_t number, lowest; /* 0 until it is reached */
    uint32_t caller, below;  /* the next node down the walk's path, and down the open nodes */
    size_t next_tie;
} Visit;

typedef struct Walk {
    MapGraph *graph;
    Ties ties;
    Visit *visits;
    uint32_t reached, top;
} Walk;

static uint32_t walk_enter(Walk *walk, uint32_t node, uint32_t caller)
{
    walk->reached++;
    walk->visits[node] =
        (Visit){walk->reached, walk->reached, caller, walk->top, walk->ties.starts[node]};
    walk->graph->group_of[node] = NO_GROUP;
    walk->top = node;
    return node;
}

static uint32_t walk_leave(Walk *walk, uint32_t node)
{
    const Visit *visit = &walk->visits[node];
    if (visit->lowest < visit->number) {
        walk->visits[visit->caller].lowest = MIN(walk->visits[visit->caller].lowest, visit->lowest);
        return visit->caller;
    }
    for (; walk->top != visit->below; walk->top = walk->visits[walk->top].below)
        walk->graph->group_of[walk->top] = walk->graph->count;
    walk->graph->count++;
    return visit->caller;
}

/* Returns the node to go on from. */
static uint32_t walk_step(Walk *walk, uint32_t node)
{
    Visit *visit = &walk->visits[node];
    if (visit->next_tie == walk->ties.starts[node + 1])
        return walk_leave(walk, node);
    const Tie *tie = &walk->ties.items[visit->next_tie++];
    if (!tie->incoming && !tie->binds)
        return node;
    if (walk->visits[tie->other].number == 0)
        return walk_enter(walk, tie->other, node);
    if (walk->graph->group_of[tie->other] == NO_GROUP)
        visit->lowest = MIN(visit->lowest, walk->visits[tie->other].number);
    return node;
}

static bool find_groups(MapGraph *graph, const MapRequest *request)
{
    const uint32_t nobody = (uint32_t)request->node_count;
    Walk walk = {graph, .visits = calloc(request->node_count, sizeof(Visit)), .top = nobody};
    bool whole = walk.visits && ties_build(&walk.ties, request, NULL);
    for (uint32_t root = nobody; whole && root-- > 0;) {
        uint32_t node = walk.visits[root].number ? nobody : walk_enter(&walk, root, nobody);
        while (node != nobody)
            node = walk_step(&walk, node);
    }
    ties_free(&walk.ties);
    free(walk.visits);
    return whole;
}

static void describe_groups(MapGraph *graph, const MapRequest *request)
{
    for (size_t i = 0; i < request->node_count; i++) {
        const MapNode *node = &request->nodes[i];
        Group *group = &graph->groups[graph->group_of[i]];
        group->cost_ns += node->cost_ns;
        uint32_t channels = MAX(node->channels, 1);
        group->lanes = node->separable ? channels : 1;
        group->channels_read += node->reads_sound ? channels : 0;
        group->channels_written += node->writes_sound ? channels : 0;
    }
    for (size_t i = 0; i < request->edge_count; i++)
        if (binds(&request->edges[i]))
            graph->groups[graph->group_of[request->edges[i].from]].lanes = 1;
}

/* ---- Series: groups that follow one another ---- */

static bool is_only_neighbour(const MapGraph *graph, uint32_t group, bool incoming, uint32_t other)
{
    bool found = false;
    EACH_TIE (tie, &graph->ties, group) {
        if (tie->incoming == incoming && tie->other != other)
            return false;
        found |= tie->incoming == incoming;
    }
    return found;
}

static void find_series(MapGraph *graph, uint32_t index)
{
    Group *group = &graph->groups[index];
    group->continues = index > 0 && is_only_neighbour(graph, index, true, index - 1) &&
                       is_only_neighbour(graph, index - 1, false, index);
    group->in_step = group->continues;
    EACH_TIE (tie, &graph->ties, index)
        group->in_step &= !tie->incoming || tie_is_straight(graph, index, tie);
}

bool map_graph_build(MapGraph *graph, const MapRequest *request)
{
    *graph = (MapGraph){.groups = calloc(request->node_count, sizeof(Group)),
                        .group_of = calloc(request->node_count, sizeof(uint32_t))};
    if (!graph->groups || !graph->group_of || !find_groups(graph, request) ||
        !ties_build(&graph->ties, request, graph->group_of))
        return false;
    describe_groups(graph, request);
    for (uint32_t i = 0; i < graph->count; i++) {
        uint64_t lane_ns = group_lane_ns(&graph->groups[i]);
        graph->total_ns += lane_ns * graph->groups[i].lanes;
        graph->sound_channels += graph->groups[i].channels_read + graph->groups[i].channels_written;
        graph->costliest_lane_ns = MAX(graph->costliest_lane_ns, lane_ns);
        find_series(graph, i);
    }
    return true;
}

void map_graph_free(MapGraph *graph)
{
    ties_free(&graph->ties);
    free(graph->groups);
    free(graph->group_of);
}
