/* A task file's modules and wires, as far as they are known with no daemon. */
#pragma once

#include <rtm/error.h>
#include <rtm/types.h>

#include <cJSON.h>

typedef struct GraphEntry GraphEntry;
typedef struct GraphWire GraphWire;

typedef struct WireEnd {
    const cJSON *json;
    GraphEntry *entry;
    char *section;         /* NULL: the module's first input or output */
    uint32_t first, count; /* its range of channels; a count of 0 is all */
} WireEnd;

/* In a chain, where none is written, the JSON of a wire and its ends is that of a module. */
struct GraphWire {
    const cJSON *json;
    WireEnd from, to;
    bool delayed; /* by one frame, since it closes a loop */
    GraphWire *next_input, *next_output;
};

/* One item of "modules", or "in" or "out". */
struct GraphEntry {
    char id[kdspNameSize];
    const cJSON *json, *set; /* `set` may be NULL */
    const char *use;
    uint32_t channels; /* these three are 0 unless they are written */
    double rate, gpb_us;

    GraphWire *inputs, *outputs;
    GraphEntry *head; /* of the loops that it is in; else itself */
    size_t step;      /* its index in the order */

    /* Work space, while the file is read. */
    unsigned namesakes;
    size_t distance, need;
    bool seen;
    GraphEntry *caller;
    GraphWire *cursor;
};

typedef struct Graph {
    GraphEntry *entries; /* the modules as they are written, then "in" and "out" */
    size_t modules, count;
    GraphEntry *in, *out;
    void *by_id; /* a tree of tsearch's */
    GraphWire *wires;
    size_t wire_count;
    bool chained;       /* no wires are written */
    GraphEntry **order; /* the modules, as they run */
} Graph;

/* Makes "in" and "out", and room for the modules. Free it even if memory ran out, which is false.
 */
bool graph_init(Graph *graph, size_t modules);
void graph_free(Graph *graph);

/* Lets the entry be found by its id. False if memory ran out. */
bool graph_register(Graph *graph, GraphEntry *entry);
GraphEntry *graph_find(const Graph *graph, const char *id);

/* Lists each entry's inputs and outputs, in the order of `wires`. */
void graph_link(Graph *graph);

/* A depth-first search along the wires that are not delayed. */
typedef struct Walk {
    bool downstream;
    GraphEntry **found; /* each comes after all that can be reached from it */
    size_t count;
} Walk;

/* `found` has room for every entry. One walk at a time. */
Walk walk_begin(Graph *graph, bool downstream, GraphEntry **found);
void walk_from(Walk *walk, GraphEntry *root);

/* Sets every `head` and `delayed`. */
DSPError loops_delay(Graph *graph);

/* Sets `order` and every `step`. Only delayed wires lead backwards in it. */
DSPError order_choose(Graph *graph);
