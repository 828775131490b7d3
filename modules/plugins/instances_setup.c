#include "instances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void connect_controls(const Rack *rack, void *handle)
{
    const Plugin *plugin = rack->plugin;
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        PortRole role = plugin->ports[i].role;
        if (role != PORT_AUDIO_IN && role != PORT_AUDIO_OUT)
            plugin->calls->connect(plugin, handle, i,
                                   role == PORT_UNUSED ? NULL : &rack->values[i]);
    }
}

bool rack_open(Rack *rack, DSPSetup *setup, uint32_t copies, const float *controls)
{
    Plugin *plugin = setup->context;
    *rack = (Rack){.plugin = plugin,
                   .values = calloc(plugin->port_count, sizeof *rack->values),
                   .ramps = calloc(plugin->port_count, sizeof *rack->ramps)};
    if (!rack->values || !rack->ramps)
        return DSPRefuse(setup, NULL, "out of memory");
    for (uint32_t i = 0; i < plugin->port_count; i++) {
        rack->values[i] = controls[i];
        ramp_jump(&rack->ramps[i], controls[i]);
    }
    while (rack->copies < copies) {
        void *handle = plugin->calls->open(plugin, setup->rate, setup->scale);
        if (!handle)
            return DSPRefuse(setup, NULL, "the plugin would not start at %g Hz", setup->rate);
        connect_controls(rack, handle);
        plugin->calls->activate(plugin, handle);
        rack->handles[rack->copies++] = handle;
    }
    return true;
}

void rack_close(Rack *rack)
{
    while (rack->copies > 0)
        rack->plugin->calls->close(rack->plugin, rack->handles[--rack->copies]);
    free(rack->values);
    free(rack->ramps);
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
bool rack_set_up(DSPSetup *setup)
{
    Rack *rack = DSPAllocate(setup, sizeof *rack);
    const float *controls = read_controls(setup, false);
    Findings findings = {0};
    if (!rack || !controls || !trial_find(setup, controls, &findings))
        return false;
    if (!rack_open(rack, setup, plugin_is_mono(setup->context) ? setup->channels : 1, controls)) {
        rack_close(rack);
        return false;
    }
    rack->first_controls = controls;
    rack->first_findings = findings;
    setup->instance = rack;
    return true;
}

bool rack_design(DSPSetup *setup)
{
    const Rack *rack = setup->instance;
    const PortSetting *settings = setup->settings;
    uint32_t ports = rack->plugin->port_count;
    Findings findings = rack->first_findings;
    float *controls = read_controls(setup, true);
    if (!controls)
        return false;
    bool changed = memcmp(controls, rack->first_controls, ports * sizeof *controls) != 0;
    if (changed && !setup->gpb_given && !trial_find(setup, controls, &findings))
        return false;

    /* A new estimate throws the learned cost away, which the timer's own scatter is not to do. */
    double first_ns = rack->first_findings.copy_ns;
    setup->gpb_ns =
        (findings.copy_ns > 2.5 * first_ns ? findings.copy_ns : first_ns) * rack->copies;
    setup->latency = findings.latency;
    setup->tail = (uint32_t)(settings[ports].number * setup->rate / 1000);
    setup->design = controls;
    return true;
}

void rack_tear_down(void *instance)
{
    rack_close(instance);
}
