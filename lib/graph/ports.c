/* What a module's description says about its sections. */
#include "build.h"
#include "last_error.h"
#include "result.h"

#include <rtm/info.h>

/* A converter's FIFO is at the rate that a parameter gives, and not at the module's. */
static double port_find_rate(const Stage *stage, const Port *port)
{
    bool is_fifo = port->kind == kdspInputFIFOSection || port->kind == kdspOutputFIFOSection;
    return is_fifo ? json_fifo_rate(stage->description, stage->entry->set, stage->rate)
                   : stage->rate;
}

static DSPError stage_make_ports(Stage *stage, size_t count)
{
    stage->ports = calloc(count + 1, sizeof(Port));
    stage->port_count = count;
    return stage->ports ? kdspNoError : error_no_memory();
}

static DSPError channels_check(const Stage *stage)
{
    const Entry *entry = stage->entry;
    uint32_t least = result_u32(stage->description, "min_channels");
    uint32_t most = result_u32(stage->description, "max_channels");
    if (!entry->channels || (entry->channels >= least && entry->channels <= most))
        return kdspNoError;
    return node_fail(json_get(entry->json, "channels"), "\"%s\" works on %u to %u channels",
                     entry->id, least, most);
}

static DSPError module_describe(Build *build, Stage *stage)
{
    const Entry *entry = stage->entry;
    DSPError error = loader_describe(&build->loader, entry, &stage->description);
    if (error)
        return error;
    if (json_true(stage->description, "is_family"))
        return node_fail(json_get(entry->json, "use"), "%s names a family of modules. %s",
                         entry->use, json_text(stage->description, "summary"));
    const cJSON *sections = json_get(stage->description, "sections");
    error = stage_make_ports(stage, (size_t)cJSON_GetArraySize(sections));
    if (error)
        return error;
    Port *port = stage->ports;
    for (const cJSON *json = sections ? sections->child : NULL; json; json = json->next, port++) {
        const char *name = json_text(json, "name");
        *port = (Port){.name = name ? name : "",
                       .kind = result_enum(json, "kind", section_kind_names),
                       .type = result_enum(json, "type", data_type_names),
                       .declared = result_u32(json, "channels")};
        port->rate = port_find_rate(stage, port);
    }
    return channels_check(stage);
}

/* "in" is a stage with one output, and "out" a stage with one input. */
static DSPError ends_describe(Build *build, DSPSection *input)
{
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo), .channels = build->loader.channels};
    DSPError error = input ? DSPGetSectionInfo(input, &info) : kdspNoError;
    if (!error)
        error = stage_make_ports(build->in, 1);
    if (!error)
        error = stage_make_ports(build->out, 1);
    if (error)
        return error;
    *build->in->ports = (Port){.kind = kdspOutputSection,
                               .type = info.type,
                               .declared = info.channels,
                               .rate = build->loader.rate,
                               .section = input,
                               .channels = info.channels};
    *build->out->ports = (Port){.kind = kdspInputSection, .rate = build->loader.rate};
    build->in->channels = info.channels;
    return kdspNoError;
}

DSPError ports_describe(Build *build, DSPSection *input)
{
    DSPError error = ends_describe(build, input);
    for (size_t i = 0; !error && i < build->graph->count; i++) {
        Stage *stage = &build->stages[i];
        stage->entry = &build->graph->entries[i];
        stage->rate = stage->entry->rate > 0 ? stage->entry->rate : build->loader.rate;
        if (i < build->graph->modules)
            error = module_describe(build, stage);
    }
    return error;
}
