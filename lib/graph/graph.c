#include "graph.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

/* An entry starts with its id, so either can be a key. */
static int ids_compare(const void *a, const void *b)
{
    return strcmp(a, b);
}

bool graph_register(Graph *graph, GraphEntry *entry)
{
    return tsearch(entry, &graph->by_id, ids_compare) != NULL;
}

GraphEntry *graph_find(const Graph *graph, const char *id)
{
    GraphEntry **found = tfind(id, &graph->by_id, ids_compare);
    return found ? *found : NULL;
}

bool graph_init(Graph *graph, size_t modules)
{
    *graph = (Graph){.modules = modules, .count = modules + 2};
    graph->entries = calloc(graph->count, sizeof(GraphEntry));
    graph->order = calloc(graph->count, sizeof(GraphEntry *));
    if (!graph->entries || !graph->order)
        return false;
    graph->in = &graph->entries[modules];
    graph->out = graph->in + 1;
    *graph->in = (GraphEntry){.id = "in"};
    *graph->out = (GraphEntry){.id = "out"};
    return graph_register(graph, graph->in) && graph_register(graph, graph->out);
}

static void key_keep(void *key)
{
    (void)key;
}

void graph_free(Graph *graph)
{
    for (size_t i = 0; i < graph->wire_count; i++) {
        free(graph->wires[i].from.section);
        free(graph->wires[i].to.section);
    }
    tdestroy(graph->by_id, key_keep);
    free(graph->wires);
    free(graph->order);
    free(graph->entries);
}

void graph_link(Graph *graph)
{
    for (size_t i = 0; i < graph->count; i++)
        graph->entries[i].inputs = graph->entries[i].outputs = NULL;
    for (size_t i = graph->wire_count; i-- > 0;) {
        GraphWire *wire = &graph->wires[i];
        wire->next_input = wire->to.entry->inputs;
        wire->next_output = wire->from.entry->outputs;
        wire->to.entry->inputs = wire->from.entry->outputs = wire;
    }
}

Walk walk_begin(Graph *graph, bool downstream, GraphEntry **found)
{
    for (size_t i = 0; i < graph->count; i++)
        graph->entries[i].seen = false;
    return (Walk){downstream, found, 0};
}

static GraphEntry *walk_enter(const Walk *walk, GraphEntry *entry, GraphEntry *caller)
{
    if (entry->seen)
        return caller;
    entry->seen = true;
    entry->caller = caller;
    entry->cursor = walk->downstream ? entry->outputs : entry->inputs;
    return entry;
}

/* Not recursive, since a chain can be deeper than a small thread's stack. */
void walk_from(Walk *walk, GraphEntry *root)
{
    for (GraphEntry *at = walk_enter(walk, root, NULL); at;) {
        const GraphWire *wire = at->cursor;
        if (!wire) {
            walk->found[walk->count++] = at;
            at = at->caller;
            continue;
        }
        at->cursor = walk->downstream ? wire->next_output : wire->next_input;
        if (!wire->delayed)
            at = walk_enter(walk, walk->downstream ? wire->to.entry : wire->from.entry, at);
    }
}
