#include "instances.h"

#include <stdlib.h>

static void connect_controls(const Instances *instances, void *handle)
{
    const Plugin *plugin = instances->plugin;
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        PortRole role = plugin->ports[i].role;
        if (role != PORT_AUDIO_IN && role != PORT_AUDIO_OUT)
            plugin->calls->connect(plugin, handle, i,
                                   role == PORT_UNUSED ? NULL : &instances->values[i]);
    }
}

bool instances_open(Instances *instances, DSPSetup *setup, uint32_t copies, const float *controls)
{
    Plugin *plugin = setup->context;
    *instances = (Instances){.plugin = plugin,
                             .values = calloc(plugin->port_count, sizeof *instances->values),
                             .ramps = calloc(plugin->port_count, sizeof *instances->ramps)};
    if (!instances->values || !instances->ramps)
        return DSPRefuse(setup, NULL, "out of memory");
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        instances->values[i] = controls[i];
        ramp_jump(&instances->ramps[i], controls[i]);
    }
    while (instances->copies < copies) {
        void *handle = plugin->calls->open(plugin, setup->rate, setup->scale);
        if (!handle)
            return DSPRefuse(setup, NULL, "the plugin would not start at %g Hz", setup->rate);
        connect_controls(instances, handle);
        plugin->calls->activate(plugin, handle);
        instances->handles[instances->copies++] = handle;
    }
    return true;
}

void instances_close(Instances *instances)
{
    while (instances->copies > 0)
        instances->plugin->calls->close(instances->plugin, instances->handles[--instances->copies]);
    free(instances->values);
    free(instances->ramps);
}
