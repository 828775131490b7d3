/* A run order that keeps few buffers alive.
 *
 * A module runs only when something that ends a path needs it, and the ends that are nearest the
 * sources come first, so that a side branch does not hold its buffer for long. Of the branches into
 * a sum, the one that needs the most buffers runs first, as in Sethi and Ullman's method. */
#include "graph.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* Sets `distance` to the longest path to it, and `need` to the buffers that computing it takes. */
static void entry_weigh(GraphEntry *entry)
{
    size_t most = 1;
    size_t second = 0;
    const GraphEntry *neediest = NULL;
    entry->distance = 0;
    for (const GraphWire *wire = entry->inputs; wire; wire = wire->next_input) {
        const GraphEntry *source = wire->from.entry;
        if (wire->delayed || source == neediest)
            continue;
        entry->distance = MAX(entry->distance, source->distance + 1);
        if (neediest && source->need <= most) {
            second = MAX(second, source->need);
        } else {
            second = neediest ? most : 0;
            most = source->need;
            neediest = source;
        }
    }
    entry->need = MAX(most, second + 1);
}

static int nearer_first(const GraphEntry *a, const GraphEntry *b)
{
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return strcmp(a->id, b->id);
}

static int ends_compare(const void *a, const void *b)
{
    return nearer_first(*(GraphEntry *const *)a, *(GraphEntry *const *)b);
}

static int wires_compare(const void *a, const void *b)
{
    const GraphEntry *first = ((const GraphWire *)a)->from.entry;
    const GraphEntry *second = ((const GraphWire *)b)->from.entry;
    if (first->need != second->need)
        return first->need > second->need ? -1 : 1;
    return nearer_first(first, second);
}

static bool entry_ends_path(const GraphEntry *entry)
{
    for (const GraphWire *wire = entry->outputs; wire; wire = wire->next_output)
        if (!wire->delayed)
            return false;
    return true;
}

static void graph_weigh(Graph *graph, GraphEntry **sorted)
{
    Walk walk = walk_begin(graph, false, sorted);
    for (size_t i = 0; i < graph->count; i++)
        walk_from(&walk, &graph->entries[i]);
    for (size_t i = 0; i < walk.count; i++)
        entry_weigh(sorted[i]);
}

DSPError order_choose(Graph *graph)
{
    GraphEntry **roots = calloc(graph->count, sizeof(GraphEntry *));
    if (!roots)
        return kdspNotEnoughMemory;
    graph_weigh(graph, roots);
    qsort(roots, graph->count, sizeof(GraphEntry *), ends_compare);
    qsort(graph->wires, graph->wire_count, sizeof(GraphWire), wires_compare);
    graph_link(graph);

    Walk walk = walk_begin(graph, false, graph->order);
    graph->in->seen = true;
    for (size_t i = 0; i < graph->count; i++)
        if (entry_ends_path(roots[i]))
            walk_from(&walk, roots[i]);
    free(roots);

    size_t step = 0;
    for (size_t i = 0; i < walk.count; i++) {
        GraphEntry *entry = walk.found[i];
        if (entry != graph->out) {
            entry->step = step;
            graph->order[step++] = entry;
        }
    }
    graph->out->step = step;
    return kdspNoError;
}
