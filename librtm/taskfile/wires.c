/* The "wires" list, which has to spell one chain. */
#include "advice.h"
#include "contents.h"
#include "expect.h"
#include "last_error.h"

#include <private/json.h>

#include <string.h>

#define CHAIN_ONLY "; a task file must be a single chain"

/* A module, or one of the task's two ends. */
typedef struct Stop {
    Entry entry;
    struct Stop *next;
    bool visited;
} Stop;

/* The modules in the order that they are written, then "in" and "out". */
typedef struct Graph {
    Stop *stops, *in, *out;
} Graph;

static DSPError stop_fail_unknown(const Graph *graph, const cJSON *end, const char *id)
{
    size_t count = (size_t)(graph->out - graph->stops) + 1;
    const char **ids = calloc(count + 1, sizeof *ids);
    if (!ids)
        return error_no_memory();
    for (size_t i = 0; i < count; i++)
        ids[i] = graph->stops[i].entry.id;
    Advice advice = advice_for_name(id, ids);
    free(ids);
    return node_fail(end, "no module has the id \"%s\"; %s", id, advice.text);
}

/* Reads ID or ID.SECTION. NULL, with `error` set, if it names nothing. */
static Stop *end_read(const Graph *graph, const cJSON *end, Port *port, DSPError *error)
{
    char id[kdspNameSize];
    *error = expect_type(end, cJSON_String);
    if (*error)
        return NULL;
    if (strchr(end->valuestring, '[')) {
        *error = node_fail(end, "a wire cannot pick out channels" CHAIN_ONLY);
        return NULL;
    }
    const char *dot = strchr(end->valuestring, '.');
    *port = (Port){end, dot ? dot + 1 : NULL};
    snprintf(id, sizeof id, "%.*s", (int)strcspn(end->valuestring, "."), end->valuestring);
    for (Stop *stop = graph->stops; stop <= graph->out; stop++)
        if (strcmp(stop->entry.id, id) == 0 && (stop < graph->in || !dot))
            return stop;
    if (strcmp(id, "in") == 0 || strcmp(id, "out") == 0)
        *error = node_fail(end, "\"%s\" has no sections", id);
    else
        *error = stop_fail_unknown(graph, end, id);
    return NULL;
}

static DSPError wire_read(const Graph *graph, const cJSON *wire)
{
    if (!cJSON_IsArray(wire) || cJSON_GetArraySize(wire) != 2)
        return node_fail(wire, "a wire is a list of two ends, as in [\"in\", \"eq\"]");
    Port output;
    Port input;
    DSPError error = kdspNoError;
    Stop *from = end_read(graph, wire->child, &output, &error);
    Stop *to = from ? end_read(graph, wire->child->next, &input, &error) : NULL;
    if (!to)
        return error;
    if (from == graph->out || to == graph->in)
        return node_fail(wire,
                         "this wire runs backwards: it goes from its first end to its second");
    if (from->next)
        return node_fail(output.end, "a second wire leaves \"%s\"" CHAIN_ONLY, from->entry.id);
    if (to->entry.input.end)
        return node_fail(input.end, "a second wire enters \"%s\"" CHAIN_ONLY, to->entry.id);
    from->next = to;
    from->entry.output = output;
    to->entry.input = input;
    return kdspNoError;
}

/* "in" if it is used; else a module that nothing feeds, such as a generator. */
static Stop *chain_head(const Graph *graph)
{
    Stop *unwired = NULL;
    if (graph->in->next)
        return graph->in;
    for (Stop *stop = graph->stops; stop < graph->in; stop++) {
        if (!stop->entry.input.end && stop->next)
            return stop;
        if (!stop->entry.input.end && !unwired)
            unwired = stop;
    }
    return unwired;
}

/* Puts the file's entries in the chain's order. The walk ends, since no stop is entered twice. */
static DSPError chain_follow(const Graph *graph, DSPTaskFile *file, const cJSON *wires)
{
    size_t count = 0;
    for (Stop *stop = chain_head(graph); stop; stop = stop->next) {
        stop->visited = true;
        if (stop < graph->in)
            file->entries[count++] = stop->entry;
    }
    for (const Stop *stop = graph->stops; stop < graph->in; stop++)
        if (!stop->visited)
            return node_fail(stop->entry.json,
                             "\"%s\" is cut off from the rest, or in a loop" CHAIN_ONLY,
                             stop->entry.id);
    file->uses_in = graph->in->visited;
    file->uses_out = graph->out->visited;
    if (!file->uses_out && point_writes(file->info.point))
        return node_fail(wires, "no wire leads to \"out\"");
    return kdspNoError;
}

DSPError wires_read(DSPTaskFile *file)
{
    const cJSON *wires = json_get(file->root, "wires");
    file->uses_in = file->uses_out = true;
    if (!cJSON_IsArray(wires))
        return expect_type(wires, cJSON_Array);

    Stop *stops = calloc(file->count + 2, sizeof *stops);
    if (!stops)
        return error_no_memory();
    Graph graph = {stops, stops + file->count, stops + file->count + 1};
    for (size_t i = 0; i < file->count; i++)
        stops[i].entry = file->entries[i];
    graph.in->entry = (Entry){.id = "in"};
    graph.out->entry = (Entry){.id = "out"};

    DSPError error = kdspNoError;
    for (const cJSON *wire = wires->child; wire && !error; wire = wire->next)
        error = wire_read(&graph, wire);
    if (!error)
        error = chain_follow(&graph, file, wires);
    free(stops);
    return error;
}
