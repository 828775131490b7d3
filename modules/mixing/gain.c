#include "common/control.h"
#include "common/sections.h"

#include <signal/kernels/kernels.h>

enum {
    CURVE_LENGTH = 256
};

typedef struct Settings {
    double db;
    bool mute, invert;
} Settings;

typedef struct Gain {
    const Kernels *kernels;
    Ramp ramp;
} Gain;

static bool set_up(DSPSetup *setup)
{
    Gain *gain = DSPAllocate(setup, sizeof *gain);
    if (!gain)
        return false;
    gain->kernels = kernels_choose(setup);
    setup->instance = gain;
    setup->separable = true;
    return gain->kernels != NULL;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    double *factor = DSPAllocate(setup, sizeof *factor);
    if (!factor)
        return false;
    *factor = settings->mute ? 0 : pow(10, settings->db / 20) * (settings->invert ? -1 : 1);
    setup->design = factor;

    /* The costliest frame is one that ramps, and the curve is drawn once for all channels. */
    const double curve_sample_ns = 4;
    setup->gpb_ns += curve_sample_ns * fmin(setup->scale, RAMP_SECONDS * setup->rate);
    return true;
}

/* Returns the samples done: it stops where the ramp or the frame ends. */
static size_t apply_ramp(const DSPFrame *frame, Gain *gain)
{
    size_t length = GetSectionSize(frame, OUT);
    size_t end = gain->ramp.left < length ? gain->ramp.left : length;

    for (size_t start = 0; start < end; start += CURVE_LENGTH) {
        float curve[CURVE_LENGTH];
        size_t count = end - start < CURVE_LENGTH ? end - start : CURVE_LENGTH;
        control_draw(&gain->ramp, curve, count);
        for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++)
            gain->kernels->multiply(channel_from(frame, OUT, c, start),
                                    channel_from(frame, IN, c, start), curve, count);
    }
    return end;
}

/* Silence and unity are not multiplied, which would leave negative zeros and flush denormals. */
static void apply_steady(const DSPFrame *frame, const Gain *gain, size_t start)
{
    float factor = (float)gain->ramp.target;
    size_t count = GetSectionSize(frame, OUT) - start;

    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        const float *in = channel_from(frame, IN, c, start);
        float *out = channel_from(frame, OUT, c, start);
        if (factor == 0)
            memset(out, 0, count * sizeof *out);
        else if (factor != 1)
            gain->kernels->scale(out, in, factor, count);
        else if (out != in)
            memcpy(out, in, count * sizeof *out);
    }
}

static void run(DSPFrame *frame)
{
    Gain *gain = frame->instance;
    const double *factor = frame->design;

    control_follow(&gain->ramp, *factor, frame);
    apply_steady(frame, gain, gain->ramp.left ? apply_ramp(frame, gain) : 0);
}

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, db, "dB", -144, 60, 0, "Gain"),
    DSP_BOOLEAN(Settings, mute, false, "Silences the output"),
    DSP_BOOLEAN(Settings, invert, false, "Inverts the polarity"),
    DSP_END,
};

DSP_MODULE(.name = "gain", .summary = "Changes the level; new values ramp in over 20 ms",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 1000, .sample_ns = 0.3, .setup = set_up, .design = design, .run = run);
