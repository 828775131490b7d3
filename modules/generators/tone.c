#include "common/control.h"

#include <string.h>

/* The phase is an integer that wraps once a cycle, so it gathers no rounding error. */
#define CYCLE 0x1p64

enum {
    OUT,
    STATE
};

typedef struct Settings {
    double freq, db;
} Settings;

typedef struct Design {
    double step, peak;
} Design;

typedef struct Oscillator {
    uint64_t phase;
    Ramp step, peak;
} Oscillator;

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    if (settings->freq >= setup->rate / 2)
        return DSPRefuse(setup, "freq", "%g Hz is too high: it must be below half the rate, %g Hz",
                         settings->freq, setup->rate / 2);

    Design *tone = DSPAllocate(setup, sizeof *tone);
    if (!tone)
        return false;
    tone->step = settings->freq / setup->rate * CYCLE;
    tone->peak = pow(10, settings->db / 20);
    setup->design = tone;

    /* The sine is worked out once, and copied to the other channels. */
    const double sine_ns = 30;
    setup->gpb_ns += sine_ns * setup->scale;
    return true;
}

static float oscillator_next(Oscillator *oscillator)
{
    double angle = (double)(int64_t)oscillator->phase * (2 * M_PI / CYCLE);
    oscillator->phase += (uint64_t)ramp_next(&oscillator->step);
    return (float)(ramp_next(&oscillator->peak) * sin(angle));
}

static void run(DSPFrame *frame)
{
    const Design *tone = frame->design;
    Oscillator *oscillator = GetSectionAddress(frame, STATE);

    if (frame->restart)
        oscillator->phase = 0;
    control_follow(&oscillator->step, tone->step, frame);
    control_follow(&oscillator->peak, tone->peak, frame);

    size_t length = GetSectionSize(frame, OUT);
    float *first = GetChannelAddress(frame, OUT, 0);
    for (size_t i = 0; i < length; i++)
        first[i] = oscillator_next(oscillator);
    for (size_t c = 1; c < GetSectionChannels(frame, OUT); c++)
        memcpy(GetChannelAddress(frame, OUT, c), first, length * sizeof *first);
}

static const DSPSectionDescriptor sections[] = {
    [OUT] = DSP_OUTPUT("out"),
    [STATE] = DSP_STATE("state", Oscillator),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, freq, "Hz", 0.01, kdspMaxRate / 2.0, 1000, "Frequency",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, db, "dB", -144, 0, -20, "Peak level, relative to full scale"),
    DSP_END,
};

DSP_MODULE(.name = "tone", .summary = "Generates a sine wave, the same on every channel",
           .flags = kdspUseActualGPB, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 1000, .sample_ns = 0.2, .design = design,
           .run = run);
