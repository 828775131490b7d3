#include "instances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
bool instances_set_up(DSPSetup *setup)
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

bool instances_design(DSPSetup *setup)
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

void instances_tear_down(void *instance)
{
    instances_close(instance);
}
