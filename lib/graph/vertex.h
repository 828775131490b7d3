/* The state of a build: what the modules' descriptions and set-ups add to a file's graph. */
#pragma once

#include "build.h"

#include <json/json.h>

/* A section, as wires see it. */
typedef struct Port {
    const char *name;
    DSPSectionKind kind;
    DSPDataType type;
    uint32_t declared; /* its channels; 0 if they are the module's */
    double rate;
    size_t wires;
    bool gathered;     /* an input FIFO whose wires meet in a `pass` before it */
    uint32_t channels; /* once the module has been loaded, if the port has wires */
    Terminal terminal; /* that its wires are connected to, once all modules are loaded */
} Port;

/* The ports of a wire. Both are NULL for a wire that a chain implies, and has no use for. */
typedef struct PortPair {
    Port *from, *to;
} PortPair;

/* What becomes of an entry. */
typedef struct Vertex {
    const GraphEntry *entry;
    const cJSON *description;
    Port *ports;
    size_t port_count;
    double rate;
    bool is_heard; /* of a head: its loop leads somewhere, or has a listener */

    size_t index;      /* as in ModuleLoad, once all modules are loaded */
    uint32_t channels; /* 0 until it has been loaded */
    uint32_t wanted;   /* by what it feeds; 0 if that is open */
    bool is_settled;   /* its channels do not depend on `wanted` */
} Vertex;

/* A `pass` module that the wires need. */
typedef struct Pass {
    size_t index;
    char id[kdspNameSize]; /* or empty, for the host to choose */
    uint32_t channels;
    double rate;
    const cJSON *place; /* that is blamed if it cannot be loaded */
} Pass;

struct Build {
    const DSPTaskFile *file;
    const Graph *graph;
    BuildSite site;
    BuildHost host;
    double rate, frame; /* of the task's modules, unless they give a rate */
    Vertex *vertices;   /* one for each entry */
    PortPair *pairs;    /* one for each wire */
    Vertex *in, *out;

    ModuleLoad load; /* it waits for the host, if it has a `use` */
    size_t step;     /* in the graph's order */
    unsigned round;
    bool has_changed; /* this round has loaded something */
    Pass *passes;     /* NULL until the file's own modules are loaded */
    size_t pass_count, passes_loaded;

    Terminal output; /* the file's "out" */
    bool is_widened; /* the last pass adds silent channels to it */
};

static inline Vertex *vertex_of(const Build *build, const GraphEntry *entry)
{
    return &build->vertices[entry - build->graph->entries];
}

static inline PortPair *ports_of(const Build *build, const GraphWire *wire)
{
    return &build->pairs[wire - build->graph->wires];
}

#define EACH_PORT(PORT, VERTEX) \
    for (Port * (PORT) = (VERTEX)->ports; (PORT) < (VERTEX)->ports + (VERTEX)->port_count; (PORT)++)

static inline bool port_is_input(const Port *port)
{
    return port->kind == kdspInputSection || port->kind == kdspInputFIFOSection;
}

static inline bool port_is_output(const Port *port)
{
    return port->kind == kdspOutputSection || port->kind == kdspOutputFIFOSection;
}

/* Whether its wire must be a FIFO. */
static inline bool port_is_fifo(const Port *port)
{
    return port->kind == kdspOutputFIFOSection ||
           (port->kind == kdspInputFIFOSection && !port->gathered);
}

/* The channels that an end stands for; 0 if they are not known yet. */
static inline uint32_t end_width(const WireEnd *end, const Port *port)
{
    return end->count ? end->count : port->channels;
}

/* Gives each vertex its description, rate and ports, and each wire its ports. Checks all but their
 * channels. */
DSPError build_check(Build *build);

/* Sets every `wanted`, from the channels that are known so far. */
void widths_want(Build *build);
/* The channels to load it with, given those of the modules loaded so far. Sets `is_settled`. */
uint32_t width_choose(const Build *build, Vertex *vertex);
uint32_t width_of_out(const Build *build);
/* The wire that makes "out" as wide as it is. */
const GraphWire *width_find_widest(const Build *build);

/* A copy of the module's "set" in which file names are absolute. NULL if memory ran out. */
cJSON *settings_copy(const Vertex *vertex, const char *folder);
/* Adds to a kdspBadParameter its place in the file, and the name that was probably meant. */
void settings_blame(const Vertex *vertex, Problem *problem);
