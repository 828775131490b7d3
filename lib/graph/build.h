/* Turning a task file into modules and connections.
 *
 * How many channels a module gives out is known only once it has been set up, and setting up takes
 * a while. So the host asks what to load, loads that in its own time, and reports back:
 *
 *     build_open
 *     while build_next gives a ModuleLoad:   load the module, then build_loaded
 *     build_connect
 *
 * Each error is described in the Problem of the file's source, with its place in the file. */
#pragma once

#include "task_file.h"

#include <rtm/section.h>

typedef struct Build Build;

/* The surroundings that a file is built into. */
typedef struct BuildSite {
    uint32_t device_rate, device_frame;
    uint32_t scale; /* these two are as in DSPBuildOptions */
    double rate;
    uint32_t channels; /* these two describe "in" */
    DSPDataType type;
    bool is_silent;      /* "in" is connected to nothing */
    DSPPatchPoint point; /* whose signal "in" is, and "out" goes to; or kdspNoPoint */
} BuildSite;

/* The rate and the frame of the file's modules, unless a module gives a rate of its own. */
static inline double site_rate(const BuildSite *site)
{
    double scale = site->scale ? site->scale : site->device_frame;
    return site->rate > 0 ? site->rate : scale * site->device_rate / site->device_frame;
}

static inline double site_frame(const BuildSite *site)
{
    return site->scale ? site->scale : site_rate(site) * site->device_frame / site->device_rate;
}

/* A module to load. Zero and NULL choose the defaults, as in DSPModuleOptions. */
typedef struct ModuleLoad {
    size_t index; /* its place among the modules of this build */
    bool
        replaces; /* it takes the place of the module that is there; else it goes before that one */
    const GraphEntry *entry; /* NULL for a `pass` that the file does not list */
    char *use;
    const char *id;
    cJSON *values;
    uint32_t channels, scale;
    double rate, gpb_us;
} ModuleLoad;

/* A section of the module at an index. With no section, it is the signal outside the file. */
typedef struct Terminal {
    size_t module;
    const char *section;
} Terminal;

/* A connection to make. */
typedef struct Junction {
    Terminal from, to;
    DSPConnection how;
    uint32_t from_channel, to_channel, count; /* a count of 0 is all channels */
} Junction;

typedef struct BuildHost {
    void *context;
    /* The description of an entry's module, which must last as long as the build. */
    const cJSON *(*describe)(void *context, size_t entry);
    uint32_t (*count_channels)(void *context, Terminal terminal);
    /* False, with the source's Problem described, if it fails. */
    bool (*connect)(void *context, const Junction *junction);
} BuildHost;

/* Checks all that the modules' descriptions can tell. Free the build even after a failure. */
DSPError build_open(const DSPTaskFile *file, const BuildSite *site, const BuildHost *host,
                    Build **build);
void build_free(Build *build);

/* `*load` is NULL once all are loaded. It stays the same until build_loaded is called. */
DSPError build_next(Build *build, const ModuleLoad **load);
void build_loaded(Build *build);

/* Adds the place in the file to the host's reason for refusing the present load, if there is one.
 */
void build_blame_load(Build *build);

/* `output` gets the file's "out". It has no section if nothing leads there. */
DSPError build_connect(Build *build, Terminal *output);
