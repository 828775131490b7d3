/* Loading a file's chain into a task. */
#include "last_error.h"
#include "load.h"
#include "sized.h"

#include <rtm/info.h>
#include <rtm/section.h>

#include <stdlib.h>

typedef struct Build {
    Loader loader;
    DSPBuildOptions options;
    DSPModule **modules; /* loaded so far */
    size_t count;
    uint32_t channels;     /* of the chain so far; 0 for the device's */
    DSPBuildResult result; /* of the chain so far */
} Build;

/* The first section of a kind, or NULL. */
static DSPError section_find_main(DSPModule *module, DSPSectionKind kind, DSPSection **section)
{
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
    for (size_t i = 0;; i++) {
        DSPError error = DSPGetIndexedSection(module, i, section);
        if (!error)
            error = DSPGetSectionInfo(*section, &info);
        if (!error && info.kind == kind)
            return kdspNoError;
        if (error) {
            *section = NULL;
            return error == kdspNotFound ? kdspNoError : error;
        }
    }
}

/* `section` is NULL if the module has none of that kind, and no wire asks for one. */
static DSPError port_find(DSPModule *module, const Port *port, DSPSectionKind kind,
                          DSPSection **section)
{
    if (port->section)
        return error_locate(DSPGetSection(module, port->section, section), port->end);
    DSPError error = section_find_main(module, kind, section);
    if (!error && !*section && port->end)
        return node_fail(port->end, "this module has no %s",
                         kind == kdspInputSection ? "input" : "output");
    return error;
}

static DSPError build_advance(Build *build, DSPSection *output)
{
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo), .channels = build->channels};
    DSPError error = output ? DSPGetSectionInfo(output, &info) : kdspNoError;
    build->result.output = output;
    build->channels = info.channels;
    return error;
}

/* A generator may start a chain. Further on, it would discard the modules before it. */
static DSPError build_connect(Build *build, const Entry *entry, DSPModule *module)
{
    DSPSection *input = NULL;
    DSPError error = port_find(module, &entry->input, kdspInputSection, &input);
    bool first = build->count == 1;
    if (error)
        return error;
    if (!first && !input)
        return node_fail(entry->json, "\"%s\" has no input, so it can only come first", entry->id);
    if (!first && !build->result.output)
        return node_fail(entry->json, "the module before \"%s\" has no output", entry->id);
    if (!input || !build->result.output)
        return kdspNoError;
    error = DSPConnectSections(build->result.output, input, kdspDirectConnection);
    return error_locate(error, entry->input.end ? entry->input.end : entry->json);
}

static uint32_t samples_add(uint32_t a, uint32_t b)
{
    return a > UINT32_MAX - b ? UINT32_MAX : a + b;
}

static DSPError build_measure(Build *build, DSPModule *module)
{
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPError error = DSPGetModuleInfo(module, &info);
    build->result.latency = samples_add(build->result.latency, info.latency);
    build->result.tail = samples_add(build->result.tail, info.tail);
    return error;
}

static DSPError build_append(Build *build, const Entry *entry)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions),
                                .channels = entry->channels ? entry->channels : build->channels,
                                .scale = build->options.scale, .rate = build->options.rate};
    DSPModule *module = NULL;
    DSPSection *output = NULL;
    DSPError error = loader_load(&build->loader, entry, options, &module);
    if (error)
        return error;
    build->modules[build->count++] = module;
    error = build_connect(build, entry, module);
    if (!error)
        error = build_measure(build, module);
    if (!error)
        error = port_find(module, &entry->output, kdspOutputSection, &output);
    return error ? error : build_advance(build, output);
}

static DSPError build_chain(Build *build, const DSPTaskFile *file, DSPSection *input)
{
    DSPError error = build_advance(build, input);
    if (!file->uses_in)
        build->result.output = NULL;
    for (size_t i = 0; !error && i < file->count; i++)
        error = build_append(build, &file->entries[i]);
    if (!file->uses_out)
        build->result.output = NULL;
    return error;
}

static void build_undo(const Build *build)
{
    LastError cause = error_save();
    for (size_t i = build->count; i > 0; i--)
        DSPUnloadModule(build->modules[i - 1]);
    error_restore(&cause);
}

DSPError DSPBuildTaskFile(DSPTask *task, const DSPTaskFile *file, DSPSection *input,
                          const DSPBuildOptions *options, DSPBuildResult *result)
{
    if (!task || !file)
        return error_missing(task ? "file" : "task");
    DSPBuildOptions chosen;
    DSPError error = sized_read(&chosen, sizeof chosen, options);
    if (!error && result)
        error = sized_check(result, "result");
    if (error)
        return error;

    Build build = {.loader = {file, task, cJSON_CreateObject()},
                   .options = chosen,
                   .modules = calloc(file->count, sizeof(DSPModule *))};
    bool ready = build.modules && build.loader.descriptions;
    error = ready ? build_chain(&build, file, input) : error_no_memory();
    if (error)
        build_undo(&build);
    else if (result)
        sized_write(result, &build.result, sizeof build.result);
    cJSON_Delete(build.loader.descriptions);
    free(build.modules);
    return error;
}
