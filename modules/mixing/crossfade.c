#include "crossfade.h"

#include <math.h>

enum {
    CURVE_LENGTH = 256
};

void crossfade_offer(const Crossfade *fade, DSPSetup *setup, Scene *scene)
{
    const double curve_sample_ns = 4;
    const double blend_sample_ns = 0.3;
    double fading = fmin(setup->scale, 2 * RAMP_SECONDS * setup->rate);
    double dearest_ns = fmax(scene->cost_ns, fade->playing_ns);

    setup->design = scene;
    setup->gpb_ns += dearest_ns * (1 + fading / setup->scale);
    setup->gpb_ns += fading * (curve_sample_ns + blend_sample_ns * setup->sections[OUT].channels);
}

static void begin(Crossfade *fade, const DSPFrame *frame)
{
    fade->from = fade->to;
    fade->to = frame->design;
    ramp_jump(&fade->ramp, 0);
    ramp_aim(&fade->ramp, 1, frame->rate);
}

/* Returns the samples done, which may be fewer than the span. */
static size_t play_fading(Crossfade *fade, const DSPFrame *frame, Span span)
{
    float curve[CURVE_LENGTH];
    float old[CURVE_LENGTH];
    Ramp ramp = fade->ramp;
    size_t length = 0;
    while (length < span.length && length < CURVE_LENGTH && ramp.left > 0)
        curve[length++] = (float)(1 - ramp_next(&ramp));
    fade->ramp = ramp;
    span.length = length;

    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        float *out = channel_from(frame, OUT, c, span.start);
        fade->from->render(fade->from, frame, c, span, old);
        fade->to->render(fade->to, frame, c, span, out);
        for (size_t i = 0; i < length; i++)
            out[i] += curve[i] * (old[i] - out[i]);
    }
    return length;
}

static size_t play_steady(const Scene *scene, const DSPFrame *frame, Span span)
{
    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++)
        scene->render(scene, frame, c, span, channel_from(frame, OUT, c, span.start));
    return span.length;
}

static void keep_scenes(Crossfade *fade, DSPFrame *frame)
{
    double cost_ns = fade->to->cost_ns;
    KeepDesign(frame, fade->to);
    if (fade->ramp.left > 0) {
        KeepDesign(frame, fade->from);
        cost_ns = fmax(cost_ns, fade->from->cost_ns);
    }
    if (fade->playing_ns != cost_ns)
        fade->playing_ns = cost_ns;
}

void crossfade_play(Crossfade *fade, DSPFrame *frame)
{
    if (frame->restart) {
        fade->to = frame->design;
        ramp_jump(&fade->ramp, 1);
    }
    size_t length = GetSectionSize(frame, OUT);
    for (size_t done = 0; done < length;) {
        if (fade->ramp.left == 0 && fade->to != frame->design)
            begin(fade, frame);
        Span rest = {done, length - done};
        done += fade->ramp.left > 0 ? play_fading(fade, frame, rest)
                                    : play_steady(fade->to, frame, rest);
    }
    keep_scenes(fade, frame);
}
