/* Running a plugin's instances, on the real-time thread. */
#include "instances.h"

/* A plugin reads its controls once a call, so they glide in steps of this many samples. */
enum {
    GLIDE_BLOCK = 8
};

static void run_block(const Instances *instances, PluginAudio audio, size_t start, size_t length)
{
    const Plugin *plugin = instances->plugin;
    size_t input = 0;
    size_t output = 0;
    for (uint32_t copy = 0; copy < instances->copies; copy++) {
        void *handle = instances->handles[copy];
        for (uint32_t i = 0; i < plugin->port_count; i++) {
            if (plugin->ports[i].role == PORT_AUDIO_IN)
                plugin->calls->connect(plugin, handle, i,
                                       audio.in + input++ * audio.in_stride + start);
            else if (plugin->ports[i].role == PORT_AUDIO_OUT)
                plugin->calls->connect(plugin, handle, i,
                                       audio.out + output++ * audio.out_stride + start);
        }
        plugin->calls->run(plugin, handle, (uint32_t)length);
    }
}

static void glide(Instances *instances, size_t length)
{
    for (uint32_t i = 0; i < instances->plugin->port_count; i++)
        for (size_t k = 0; k < length && instances->ramps[i].left > 0; k++)
            instances->values[i] = (float)ramp_next(&instances->ramps[i]);
}

void instances_process(Instances *instances, PluginAudio audio, size_t length, bool gliding)
{
    if (!gliding) {
        run_block(instances, audio, 0, length);
        return;
    }
    for (size_t start = 0; start < length; start += GLIDE_BLOCK) {
        size_t count = length - start < GLIDE_BLOCK ? length - start : GLIDE_BLOCK;
        glide(instances, count);
        run_block(instances, audio, start, count);
    }
}

/* Returns whether any control is on its way. A switch or a count has no values in between. */
static bool aim_controls(Instances *instances, const DSPFrame *frame)
{
    const float *targets = frame->design;
    bool gliding = false;
    for (uint32_t i = 0; i < instances->plugin->port_count; i++) {
        const Port *port = &instances->plugin->ports[i];
        if (port->role != PORT_CONTROL)
            continue;
        if (frame->restart || port->type != kdspNumberParameter)
            ramp_jump(&instances->ramps[i], targets[i]);
        ramp_aim(&instances->ramps[i], targets[i], frame->rate);
        instances->values[i] = (float)instances->ramps[i].value;
        gliding |= instances->ramps[i].left > 0;
    }
    return gliding;
}

void instances_run(DSPFrame *frame)
{
    Instances *instances = frame->instance;
    const uint32_t *counts = instances->plugin->counts;
    const DSPSectionTableEntry *in = &frame->sections[0];
    const DSPSectionTableEntry *out =
        &frame->sections[counts[PORT_AUDIO_IN] && counts[PORT_AUDIO_OUT]];
    PluginAudio audio = {in->address, out->address, in->stride / sizeof(float),
                         out->stride / sizeof(float)};
    instances_process(instances, audio, out->length, aim_controls(instances, frame));
}
