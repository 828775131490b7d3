#include "descriptor.h"

#include "instances.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define UNBOUNDED 1e9
#define TAIL_NAME "tail_ms"

/* ---- The hooks ---- */

static double setting_of(const Port *port, PortSetting setting)
{
    return port->type == kdspBooleanParameter   ? setting.boolean
           : port->type == kdspIntegerParameter ? setting.integer
                                                : setting.number;
}

/* The descriptor's range has to serve every rate, and this one may allow less. */
static double within_rate(const Port *port, double value, double rate)
{
    if (!port->per_rate)
        return value;
    return fmin(fmax(value, (double)port->minimum * rate), (double)port->maximum * rate);
}

static float *read_controls(DSPSetup *setup, bool warns)
{
    const Plugin *plugin = setup->context;
    const PortSetting *settings = setup->settings;
    float *controls = DSPAllocate(setup, plugin->port_count * sizeof *controls);
    for (uint32_t i = 0; controls && i < plugin->port_count; i++) {
        const Port *port = &plugin->ports[i];
        double wanted = port->role == PORT_CONTROL ? setting_of(port, settings[i]) : 0;
        double allowed = port->role == PORT_CONTROL ? within_rate(port, wanted, setup->rate) : 0;
        if (warns && fabs(allowed - wanted) > 1e-6 * fabs(wanted))
            DSPWarn(setup, "at %g Hz, \"%s\" is held to %g", setup->rate, port->name, allowed);
        controls[i] = (float)allowed;
    }
    return controls;
}

/* The trial comes first, since some plugins keep what belongs to their last instance in globals. */
static bool set_up(DSPSetup *setup)
{
    Instances *instances = DSPAllocate(setup, sizeof *instances);
    const float *controls = read_controls(setup, false);
    Findings findings = {0};
    if (!instances || !controls || !trial_find(setup, controls, &findings))
        return false;
    if (!instances_open(instances, setup, plugin_is_mono(setup->context) ? setup->channels : 1,
                        controls)) {
        instances_close(instances);
        return false;
    }
    instances->first_controls = controls;
    instances->first_findings = findings;
    setup->instance = instances;
    return true;
}

static bool design(DSPSetup *setup)
{
    const Instances *instances = setup->instance;
    const PortSetting *settings = setup->settings;
    uint32_t ports = instances->plugin->port_count;
    Findings findings = instances->first_findings;
    float *controls = read_controls(setup, true);
    if (!controls)
        return false;
    bool changed = memcmp(controls, instances->first_controls, ports * sizeof *controls) != 0;
    if (changed && !setup->gpb_given && !trial_find(setup, controls, &findings))
        return false;

    /* A new estimate throws the learned cost away, which the timer's own scatter is not to do. */
    double first_ns = instances->first_findings.copy_ns;
    setup->gpb_ns =
        (findings.copy_ns > 2.5 * first_ns ? findings.copy_ns : first_ns) * instances->copies;
    setup->latency = findings.latency;
    setup->tail = (uint32_t)(settings[ports].number * setup->rate / 1000);
    setup->design = controls;
    return true;
}

/* ---- The description ---- */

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
                              .setup = set_up,
                              .design = design,
                              .run = instances_run,
                              .teardown = instances_close,
                              .context = plugin,
                              .file = file};
    describe_sections(plugin);
    return true;
}
