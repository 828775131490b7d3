/* Which wires are delayed by a frame.
 *
 * A loop here is all the modules that can reach one another. Its wires start out delayed, and are
 * then retimed from one module after another. Retiming leaves every cycle at least one delay, adds
 * to none, and puts each wire into that module on a cycle with exactly one. Once that holds for all
 * wires, every cycle has exactly one, if any choice of wires gives that. */
#include "graph.h"

#include <json/node.h>

#include <stdlib.h>
#include <string.h>

#define UNREACHED SIZE_MAX

typedef struct Loop {
    GraphEntry **members;
    size_t count;
    GraphEntry **queue; /* work space, for as many */
} Loop;

static bool wire_is_in_loop(const GraphWire *wire)
{
    return wire->from.entry->head == wire->to.entry->head;
}

/* Queues what the entry's delayed wires, or its others, are the first to reach. */
static void queue_successors(const GraphEntry *entry, bool delayed, GraphEntry **queue,
                             size_t *count)
{
    for (const GraphWire *wire = entry->outputs; wire; wire = wire->next_output) {
        GraphEntry *next = wire->to.entry;
        if (wire->delayed == delayed && wire_is_in_loop(wire) && next->distance == UNREACHED) {
            next->distance = entry->distance + delayed;
            queue[(*count)++] = next;
        }
    }
}

/* Gives each member the fewest delays that lie between `root` and it. */
static void loop_measure(const Loop *loop, GraphEntry *root)
{
    for (size_t i = 0; i < loop->count; i++)
        loop->members[i]->distance = UNREACHED;
    root->distance = 0;
    loop->queue[0] = root;
    for (size_t begin = 0, end = 0, count = 1; begin < count; begin = end) {
        for (; end < count; end++)
            queue_successors(loop->queue[end], false, loop->queue, &count);
        for (size_t i = begin; i < end; i++)
            queue_successors(loop->queue[i], true, loop->queue, &count);
    }
}

/* Moves the delays downstream until `root` reaches every member with none. Those that meet on one
 * wire become one. */
static void loop_retime(const Loop *loop, GraphEntry *root)
{
    loop_measure(loop, root);
    for (size_t i = 0; i < loop->count; i++)
        for (GraphWire *wire = loop->members[i]->outputs; wire; wire = wire->next_output)
            wire->delayed = wire_is_in_loop(wire) &&
                            wire->from.entry->distance + wire->delayed > wire->to.entry->distance;
}

/* Its wires from within its loop, or from outside. */
static size_t inputs_count(const GraphEntry *entry, bool inside)
{
    size_t count = 0;
    for (const GraphWire *wire = entry->inputs; wire; wire = wire->next_input)
        count += wire_is_in_loop(wire) == inside;
    return count;
}

/* Where the signal enters: the first such member among those nearest to "in". NULL if none does. */
static GraphEntry *loop_find_head(const Loop *loop)
{
    GraphEntry *head = NULL;
    for (size_t i = 0; i < loop->count; i++) {
        GraphEntry *member = loop->members[i];
        if (inputs_count(member, false) > 0 && (!head || member->distance < head->distance))
            head = member;
    }
    return head;
}

static int members_compare(const void *a, const void *b)
{
    return strcmp((*(GraphEntry *const *)a)->id, (*(GraphEntry *const *)b)->id);
}

static void loop_set_head(const Loop *loop, GraphEntry *head)
{
    for (size_t i = 0; i < loop->count; i++)
        loop->members[i]->head = head;
}

/* Going by ids makes the result the same however the file is ordered. */
static DSPError loop_delay(const Loop *loop)
{
    qsort(loop->members, loop->count, sizeof(GraphEntry *), members_compare);
    GraphEntry *first = loop->members[0];
    loop_set_head(loop, first);
    if (inputs_count(first, true) == 0)
        return kdspNoError;
    GraphEntry *head = loop_find_head(loop);
    if (!head)
        return node_fail(first->json,
                         "\"%s\" is in a loop that nothing feeds; wire \"in\" or a generator to it",
                         first->id);
    loop_set_head(loop, head);
    for (size_t i = 0; i < loop->count; i++)
        for (GraphWire *wire = loop->members[i]->inputs; wire; wire = wire->next_input)
            wire->delayed = wire_is_in_loop(wire);
    /* A member with one wire in from the loop lies on every cycle that the wires out of it do. */
    for (size_t i = 0; i < loop->count; i++)
        if (inputs_count(loop->members[i], true) > 1)
            loop_retime(loop, loop->members[i]);
    loop_retime(loop, head);
    return kdspNoError;
}

/* Gives each entry the fewest wires that lie between "in" and it. */
static void graph_measure(Graph *graph, GraphEntry **queue)
{
    for (size_t i = 0; i < graph->count; i++)
        graph->entries[i].distance = UNREACHED;
    graph->in->distance = 0;
    queue[0] = graph->in;
    for (size_t i = 0, count = 1; i < count; i++) {
        for (const GraphWire *wire = queue[i]->outputs; wire; wire = wire->next_output) {
            if (wire->to.entry->distance == UNREACHED) {
                wire->to.entry->distance = queue[i]->distance + 1;
                queue[count++] = wire->to.entry;
            }
        }
    }
}

/* Kosaraju's method finds the loops: taken in the reverse order of a walk upstream, each entry
 * reaches downstream only its own loop and those already found. */
DSPError loops_delay(Graph *graph)
{
    GraphEntry **space = calloc(3 * graph->count, sizeof(GraphEntry *));
    if (!space)
        return kdspNotEnoughMemory;
    GraphEntry **queue = space + 2 * graph->count;
    graph_measure(graph, queue);

    Walk up = walk_begin(graph, false, space);
    for (size_t i = 0; i < graph->count; i++)
        walk_from(&up, &graph->entries[i]);
    Walk down = walk_begin(graph, true, space + graph->count);
    DSPError error = kdspNoError;
    for (size_t i = up.count; !error && i-- > 0;) {
        size_t before = down.count;
        walk_from(&down, up.found[i]);
        if (down.count > before)
            error = loop_delay(&(Loop){down.found + before, down.count - before, queue});
    }
    free(space);
    return error;
}
