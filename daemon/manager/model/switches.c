#include "switches.h"

bool switches_include(const ModuleType *type, const char *path)
{
    return json_true(parameters_lookup(type->parameters, path), "standard");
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
    uint32_t in = module_type_main_section(module->type, kdspInputSection);
    uint32_t out = module_type_main_section(module->type, kdspOutputSection);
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
