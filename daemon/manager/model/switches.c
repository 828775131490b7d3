#include "switches.h"

#define NO_SECTION UINT32_MAX

/* The first of that kind, if it holds sound. */
static uint32_t main_section(const ModuleType *type, DSPSectionKind kind)
{
    for (uint32_t i = 0; i < type->section_count; i++)
        if (type->sections[i].kind == kind)
            return type->sections[i].type == kdspFloat32 ? i : NO_SECTION;
    return NO_SECTION;
}

static const cJSON *find_parameter(const ModuleType *type, const char *name)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, type->parameters) {
        if (strcmp(json_text(parameter, "name"), name) == 0)
            return parameter;
    }
    return NULL;
}

static bool describe(ModuleType *type, const char *name, const char *summary)
{
    cJSON *parameters = json_get(type->description, "parameters");
    if (!cJSON_IsArray(parameters) || find_parameter(type, name))
        return true;
    cJSON *json = cJSON_CreateObject();
    return cJSON_AddItemToArray(parameters, json) && cJSON_AddStringToObject(json, "name", name) &&
           cJSON_AddStringToObject(json, "summary", summary) &&
           cJSON_AddStringToObject(json, "type", "boolean") &&
           cJSON_AddFalseToObject(json, "fixed") && cJSON_AddFalseToObject(json, "logarithmic") &&
           cJSON_AddFalseToObject(json, "default") && cJSON_AddTrueToObject(json, "standard");
}

bool switches_describe(ModuleType *type)
{
    if (type->demand_cache || main_section(type, kdspOutputSection) == NO_SECTION)
        return true;
    return (main_section(type, kdspInputSection) == NO_SECTION ||
            describe(type, "bypass", "Passes the input on in place of the output")) &&
           describe(type, "mute", "Silences the output");
}

bool switches_include(const ModuleType *type, const char *path)
{
    return json_true(find_parameter(type, path), "standard");
}

static bool is_on(const Module *module, const Design *design, const char *name)
{
    return json_true(design->values, name) && switches_include(module->type, name);
}

bool switches_are_on(const Module *module, const Design *design)
{
    return is_on(module, design, "bypass") || is_on(module, design, "mute");
}

/* An input of another length than the output has nothing to pass on. */
Change switches_change(const Module *module, const Shard *shard)
{
    uint32_t in = main_section(module->type, kdspInputSection);
    uint32_t out = main_section(module->type, kdspOutputSection);
    const Section *output = &module->sections[out];
    bool passes = in != NO_SECTION && module->sections[in].shape.length == output->shape.length;
    SwitchShape shape = {.in = passes ? in : 0,
                         .out = out,
                         .in_channels = passes ? module->sections[in].shape.channels : 0,
                         .out_channels = output->shape.channels,
                         .length = output->shape.length,
                         .latency = module->design.latency,
                         .sums = (output->is.flags & kdspClear) != 0};
    if (module->instance.shards.count > 1)
        shape.in_channels = shape.out_channels = shard->count;
    return (Change){.kind = CHANGE_SWITCHES,
                    .slot = module->instance.slot,
                    .switches = {is_on(module, &module->design, "bypass"),
                                 is_on(module, &module->design, "mute"), shape}};
}
