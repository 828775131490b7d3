/* A task file on its way into a task: what rtmd adds to the graph, step by step. */
#ifndef RTM_TASKFILE_BUILD_H
#define RTM_TASKFILE_BUILD_H

#include "load.h"

/* A section, as wires see it. */
typedef struct Port {
    const char *name;
    DSPSectionKind kind;
    DSPDataType type;
    uint32_t declared; /* its channels; 0 if they are the module's */
    double rate;
    size_t wires;
    bool gathered; /* an input FIFO whose wires meet in a `pass` before it */

    /* Once the module has been loaded, if it has wires. */
    DSPSection *section; /* that they are connected to */
    DSPSection *feed;    /* the output of that `pass` */
    uint32_t channels;
} Port;

/* The ports of a wire. Both are NULL for one that a chain implies, and has no use for. */
typedef struct Link {
    Port *from, *to;
} Link;

/* What becomes of an entry. */
typedef struct Stage {
    const Entry *entry;
    const cJSON *description;
    Port *ports;
    size_t port_count;
    double rate;
    bool is_heard; /* of a head: its loop leads somewhere, or has a listener */

    uint32_t channels; /* 0 until it has been loaded */
    uint32_t wanted;   /* by what it feeds; 0 if that is open */
    bool is_settled;   /* its channels do not depend on `wanted` */

    /* In samples at the task's rate: its own, and of the paths up to its output. */
    double latency, tail;
    double path_latency, path_tail;
} Stage;

typedef struct Build {
    Loader loader;
    const Graph *graph;
    Stage *stages; /* one for each entry */
    Link *links;   /* one for each wire */
    Stage *in, *out;
    DSPSection *output;
} Build;

static inline Stage *stage_of(const Build *build, const Entry *entry)
{
    return &build->stages[entry - build->graph->entries];
}

static inline Link *link_of(const Build *build, const Wire *wire)
{
    return &build->links[wire - build->graph->wires];
}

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

/* The steps, in their order. The first three load nothing. */

/* Gives each stage its description, rate and ports. `input` may be NULL. */
DSPError ports_describe(Build *build, DSPSection *input);
/* Finds each wire's ports, and checks all but their channels. */
DSPError links_resolve(Build *build);
/* Refuses a module that nothing feeds, or that nothing hears. */
DSPError purpose_check(Build *build);
/* Loads the modules, and sets `output`. */
DSPError stages_load(Build *build);
DSPError links_connect(const Build *build);
void timing_measure(Build *build, DSPBuildResult *result);

/* Sets every `wanted`, from the channels that are known so far. */
void widths_want(Build *build);
/* The channels to load it with, given those of the modules loaded so far. Sets `is_settled`. */
uint32_t width_choose(const Build *build, Stage *stage);
uint32_t width_of_out(const Build *build);

/* The channels that an end stands for; 0 if they are not known yet. */
static inline uint32_t end_width(const End *end, const Port *port)
{
    return end->count ? end->count : port->channels;
}

#endif
