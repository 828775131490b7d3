#include "sound.h"

#include <string.h>

enum {
    RAMPS_PER_SECOND = 50
};

/* Before the first frame there is nothing to fade from. */
static void ramp_to(const Engine *engine, Ramp *ramp, float target)
{
    if (!engine->sounded)
        *ramp = (Ramp){target, target, 0};
    else if (target != ramp->target)
        *ramp = (Ramp){ramp->gain, target, engine->loaded.program->rate / RAMPS_PER_SECOND};
}

void sound_set_levels(Engine *engine, float volume, float monitor)
{
    ramp_to(engine, &engine->volume, volume);
    ramp_to(engine, &engine->monitor, monitor);
}

static bool ramp_rests_at(const Ramp *ramp, float gain)
{
    return ramp->left == 0 && ramp->gain == gain;
}

static void ramp_apply(Ramp *ramp, char *to, const Planar *from)
{
    uint32_t moving = ramp->left < from->length ? ramp->left : (uint32_t)from->length;
    float start = ramp->gain;
    float target = ramp->target;
    float step = ramp->left ? (target - start) / (float)ramp->left : 0;
    for (size_t channel = 0; channel < from->channels; channel++) {
        const float *in = (const float *)(from->base + channel * from->stride);
        float *out = (float *)(to + channel * from->stride);
        for (uint32_t i = 0; i < moving; i++)
            out[i] = in[i] * (start + step * (float)(i + 1));
        for (size_t i = moving; i < from->length; i++)
            out[i] = in[i] * target;
    }
    ramp->left -= moving;
    ramp->gain = ramp->left ? start + step * (float)moving : target;
}

static size_t frame_bytes(const Planar *planar)
{
    return planar->channels * planar->length * sizeof(float);
}

void sound_input(Engine *engine, const Planar *input)
{
    const char *frames = (const char *)engine->shared->input;
    size_t bytes = frame_bytes(input);
    if (METER_GET(engine->shared->silent_input))
        memset(input->base, 0, input->channels * input->stride);
    else
        samples_deinterleave(input, 0, frames + engine->batch_index * bytes, bytes);
}

void sound_monitor(Engine *engine, char *mix, const Planar *input)
{
    if (!ramp_rests_at(&engine->monitor, 0))
        ramp_apply(&engine->monitor, mix, input);
}

void sound_output(Engine *engine, const Planar *mix)
{
    char *frames = (char *)engine->shared->output;
    size_t bytes = frame_bytes(mix);
    if (!ramp_rests_at(&engine->volume, 1))
        ramp_apply(&engine->volume, mix->base, mix);
    if (!METER_GET(engine->shared->unwanted_output))
        samples_interleave(frames + engine->batch_index * bytes, mix, 0, bytes);
    engine->sounded = true;
}
