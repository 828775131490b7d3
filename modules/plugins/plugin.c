#include "plugin.h"

#include "instances.h"

#include <wire/system_mode.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNBOUNDED 1e9
#define TAIL_NAME "tail_ms"

bool plugin_refuse(DSPResolution *resolution, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(resolution->refusal, sizeof resolution->refusal, format, arguments);
    va_end(arguments);
    return false;
}

bool plugin_check_place(const char *path, const char *variable, DSPResolution *resolution)
{
    return !system_mode_is_on() || folders_hold(getenv(variable), path) ||
           plugin_refuse(resolution, "%s leads out of the system's plugin folders; copy it there",
                         path);
}

bool plugin_make_ports(Plugin *plugin, size_t count, DSPResolution *resolution)
{
    if (count > MAX_PORTS)
        return plugin_refuse(resolution, "it has %zu ports, and the limit is %d", count, MAX_PORTS);
    plugin->port_count = (uint32_t)count;
    plugin->ports = calloc(count + 1, sizeof *plugin->ports);
    plugin->parameters = calloc(count + 2, sizeof *plugin->parameters);
    return (plugin->ports && plugin->parameters) || plugin_refuse(resolution, "out of memory");
}

void plugin_clear(Plugin *plugin)
{
    free(plugin->ports);
    free(plugin->parameters);
}

/* The number that the author wrote: 0.1, and not the float next to it. */
static double as_written(float value, double otherwise)
{
    char text[32];
    snprintf(text, sizeof text, "%.7g", (double)value);
    return isfinite(value) ? strtod(text, NULL) : otherwise;
}

/* A parameter's name is unique, and has nothing that would end it in a path. */
static void name_plainly(Plugin *plugin, uint32_t index)
{
    char *name = plugin->ports[index].name;
    for (char *at = name; *at; at++)
        if (strchr(".[]=", *at) || *at < ' ' || *at > '~')
            *at = '_';
    bool taken = !*name || strcmp(name, TAIL_NAME) == 0;
    for (uint32_t i = 0; i < index; i++)
        taken |= plugin->ports[i].role == PORT_CONTROL && strcmp(plugin->ports[i].name, name) == 0;
    if (taken)
        snprintf(name + strnlen(name, kdspNameSize - 12), 12, "_%u", index);
}

static DSPParameterDescriptor describe_control(const Port *port, uint32_t index)
{
    double least = as_written(port->minimum, -UNBOUNDED);
    double most = as_written(port->maximum, UNBOUNDED);
    double initial = as_written(port->initial, fmin(fmax(0, least), most));
    if (port->per_rate) {
        least *= least < 0 ? kdspMaxRate : kdspMinRate;
        most *= most < 0 ? kdspMinRate : kdspMaxRate;
    }
    if (port->type == kdspIntegerParameter)
        initial = round(fmin(fmax(initial, -UNBOUNDED), UNBOUNDED));
    return (DSPParameterDescriptor){.name = port->name,
                                    .summary = port->summary,
                                    .unit = port->per_rate ? "Hz" : NULL,
                                    .type = port->type,
                                    .flags = port->logarithmic ? kdspLogarithmicParameter : 0,
                                    .offset = index * sizeof(PortSetting),
                                    .minimum = fmin(least, initial),
                                    .maximum = fmax(most, initial),
                                    .initial = initial};
}

/* Plugins need not work in place, so none is asked to. */
static void describe_sections(Plugin *plugin)
{
    uint32_t inputs = plugin->counts[PORT_AUDIO_IN];
    uint32_t outputs = plugin->counts[PORT_AUDIO_OUT];
    bool mono = plugin_is_mono(plugin);
    DSPSectionDescriptor *section = plugin->sections;
    if (inputs > 0) {
        *section = (DSPSectionDescriptor)DSP_INPUT("in");
        section++->channels = mono ? 0 : inputs;
    }
    if (outputs > 0) {
        *section = (DSPSectionDescriptor)DSP_OUTPUT("out");
        section->channels = mono ? 0 : outputs;
    }
    if (!mono)
        plugin->descriptor.min_channels = plugin->descriptor.max_channels =
            inputs > 0 ? inputs : outputs;
}

/* Of a URI, its last word. */
static const char *short_name(const char *name)
{
    if (!strchr(name, ':'))
        return name;
    for (const char *mark = NULL; (mark = strpbrk(name, "/:#")) && mark[1];)
        name = mark + 1;
    return name;
}

bool plugin_describe(Plugin *plugin, const char *name, const char *summary, const char *file,
                     DSPResolution *resolution)
{
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        const Port *port = &plugin->ports[i];
        if (port->role == PORT_CONTROL) {
            name_plainly(plugin, i);
            plugin->parameters[plugin->counts[PORT_CONTROL]] = describe_control(port, i);
        }
        plugin->counts[port->role]++;
    }
    uint32_t inputs = plugin->counts[PORT_AUDIO_IN];
    uint32_t outputs = plugin->counts[PORT_AUDIO_OUT];
    if (inputs + outputs == 0 || inputs > kdspMaxChannels || outputs > kdspMaxChannels)
        return plugin_refuse(resolution,
                             "it has %u audio inputs and %u outputs; rtm runs plugins with 1 to %d",
                             inputs, outputs, kdspMaxChannels);

    plugin->parameters[plugin->counts[PORT_CONTROL]] =
        (DSPParameterDescriptor){.name = TAIL_NAME,
                                 .summary = "How long it rings after its input has ended",
                                 .unit = "ms",
                                 .offset = plugin->port_count * sizeof(PortSetting),
                                 .maximum = 600000};
    snprintf(plugin->name, sizeof plugin->name, "%s", short_name(name));
    plugin->descriptor =
        (DSPModuleDescriptor){.abi = DSP_MODULE_ABI,
                              .size = sizeof(DSPModuleDescriptor),
                              .name = plugin->name,
                              .summary = summary,
                              .flags = kdspUseActualGPB | kdspSetUpAtStart,
                              .sections = plugin->sections,
                              .parameters = plugin->parameters,
                              .settings_size = (plugin->port_count + 1) * sizeof(PortSetting),
                              .setup = instances_set_up,
                              .design = instances_design,
                              .run = instances_run,
                              .teardown = instances_tear_down,
                              .context = plugin,
                              .file = file};
    describe_sections(plugin);
    return true;
}
