#include "switches.h"

#include "samples.h"

#include <math.h>
#include <string.h>

#define GLIDE_SECONDS 0.0012 /* for each stage; the whole takes about 20 ms */
#define GLIDE_ARRIVED 1e-6

static Glide glide_at(bool on)
{
    return (Glide){{on, on, on}};
}

static float glide_next(Glide *glide, bool on, double share)
{
    double *stages = glide->stages;
    stages[0] += share * (on - stages[0]);
    stages[1] += share * (stages[0] - stages[1]);
    stages[2] += share * (stages[1] - stages[2]);
    if (fabs(stages[2] - on) + fabs(stages[0] - on) < GLIDE_ARRIVED)
        *glide = glide_at(on);
    return (float)stages[2];
}

static void restart(Switches *switches)
{
    const SwitchShape *shape = &switches->shape;
    switches->wet = glide_at(!switches->bypass && !switches->mute);
    switches->dry = glide_at(switches->bypass && !switches->mute);
    switches->primed = shape->latency;
    memset(switches->line->samples, 0, (size_t)shape->latency * shape->in_channels * sizeof(float));
}

static void hold_input(Switches *switches, const DSPFrame *frame)
{
    const SwitchShape *shape = &switches->shape;
    const DSPSectionTableEntry *in = &frame->sections[shape->in];
    Planar from = {in->address, shape->in_channels, shape->length, in->stride, sizeof(float)};
    if (shape->in_channels == 0)
        return;
    if (shape->latency == 0)
        memcpy(switches->input, in->address, shape->in_channels * in->stride);
    else
        samples_lag((char *)switches->input, &from, switches->line, shape->latency, false);
}

bool switches_before_run(Switches *switches, const DSPFrame *frame)
{
    const DSPSectionTableEntry *out = &frame->sections[switches->shape.out];
    if (frame->restart)
        restart(switches);
    if (!switches->bypass && !switches->mute && switches->wet.stages[2] == 1 &&
        switches->dry.stages[2] == 0) {
        switches->primed = 0;
        return false;
    }
    hold_input(switches, frame);
    if (switches->shape.sums) {
        memcpy(switches->before, out->address, out->channels * out->stride);
        memset(out->address, 0, out->channels * out->stride);
    }
    return true;
}

/* Mono goes to every channel. A gain of 0 leaves nothing, not even of NaN. */
static void mix_sample(const Switches *switches, const DSPSectionTableEntry *out, size_t at,
                       float wet, float dry)
{
    const SwitchShape *shape = &switches->shape;
    size_t stride = out->stride / sizeof(float);
    for (size_t c = 0; c < shape->out_channels; c++) {
        float *sample = (float *)out->address + c * stride + at;
        size_t source = shape->in_channels == 1 ? 0 : c;
        *sample = wet == 0 ? 0 : wet * *sample;
        if (dry != 0 && source < shape->in_channels)
            *sample += dry * switches->input[source * stride + at];
    }
}

void switches_after_run(Switches *switches, const DSPFrame *frame)
{
    const SwitchShape *shape = &switches->shape;
    const DSPSectionTableEntry *out = &frame->sections[shape->out];
    double share = fmin(1 / (GLIDE_SECONDS * frame->rate), 1);
    for (size_t i = 0; i < shape->length; i++) {
        bool bypass = switches->bypass && switches->primed == shape->latency;
        switches->primed += switches->primed < shape->latency;
        float wet = glide_next(&switches->wet, !bypass && !switches->mute, share);
        float dry = glide_next(&switches->dry, bypass && !switches->mute, share);
        mix_sample(switches, out, i, wet, dry);
    }
    if (shape->sums)
        samples_add(out->address, switches->before, out->channels * out->stride / sizeof(float));
}
