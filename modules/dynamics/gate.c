#include "sidechain.h"

#define CORNER_MS 0.25

typedef struct Settings {
    double threshold_db, hysteresis_db, attack_ms, hold_ms, release_ms, range_db;
} Settings;

typedef struct Design {
    double open_level, close_level;
    double rise, fall; /* in one sample */
    double closed_gain;
    size_t hold;
} Design;

/* How far the gate is open, from 0 to 1: a straight line, then that with its corners rounded twice,
 * so that it can turn at any sample without a click. */
typedef struct Shutter {
    bool open;
    size_t quiet; /* samples since the level was last high enough to stay open */
    double line, rounded, value;
} Shutter;

typedef struct Gate {
    const Kernels *kernels;
    double corner_pace;
    Ramp closed_gain;
    Shutter shutter;
} Gate;

static bool set_up(DSPSetup *setup)
{
    Gate *gate = DSPAllocate(setup, sizeof *gate);
    if (!gate)
        return false;
    gate->kernels = kernels_choose(setup);
    gate->corner_pace = control_pace(CORNER_MS, setup->rate);
    setup->instance = gate;
    return gate->kernels != NULL;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Design *made = DSPAllocate(setup, sizeof *made);
    if (!made)
        return false;
    double samples_per_ms = setup->rate / 1000;
    *made = (Design){
        .open_level = pow(10, settings->threshold_db / 20),
        .close_level = pow(10, (settings->threshold_db - settings->hysteresis_db) / 20),
        .rise = 1 / (settings->attack_ms * samples_per_ms),
        .fall = 1 / (settings->release_ms * samples_per_ms),
        .closed_gain = pow(10, -settings->range_db / 20),
        .hold = (size_t)lround(settings->hold_ms * samples_per_ms),
    };
    setup->design = made;

    const double gain_ns = 15; /* for each sample */
    setup->gpb_ns += gain_ns * setup->scale;
    return true;
}

static void shutter_decide(Shutter *shutter, const Design *rules, double level)
{
    bool loud = level >= (shutter->open ? rules->close_level : rules->open_level);
    shutter->quiet = loud ? 0 : shutter->quiet + 1;
    shutter->open = loud || (shutter->open && shutter->quiet <= rules->hold);
}

static void shutter_move(Shutter *shutter, const Design *rules, double pace)
{
    double line = shutter->line + (shutter->open ? rules->rise : -rules->fall);
    line = line < 1 ? line : 1;
    shutter->line = line > 0 ? line : 0;
    shutter->rounded = (1 - pace) * shutter->rounded + pace * shutter->line;
    shutter->value = (1 - pace) * shutter->value + pace * shutter->rounded;
}

static void pass_span(const DSPFrame *frame, Gate *gate, Span span)
{
    float peaks[SPAN_LENGTH];
    float gains[SPAN_LENGTH];
    Shutter shutter = gate->shutter;

    sidechain_listen(frame, span, peaks);
    for (size_t i = 0; i < span.length; i++) {
        double closed =
            gate->closed_gain.left ? ramp_next(&gate->closed_gain) : gate->closed_gain.value;
        shutter_decide(&shutter, frame->design, peaks[i]);
        shutter_move(&shutter, frame->design, gate->corner_pace);
        gains[i] = (float)(closed + (1 - closed) * shutter.value);
    }
    gate->shutter = shutter;
    sidechain_apply(frame, gate->kernels, span, gains);
}

static void run(DSPFrame *frame)
{
    Gate *gate = frame->instance;
    const Design *rules = frame->design;

    if (frame->restart)
        gate->shutter = (Shutter){0};
    control_follow(&gate->closed_gain, rules->closed_gain, frame);
    for (size_t start = 0; start < GetSectionSize(frame, OUT); start += SPAN_LENGTH)
        pass_span(frame, gate, span_at(frame, start));
}

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, threshold_db, "dB", -120, 0, -50, "Peak level at which it opens"),
    DSP_NUMBER(Settings, hysteresis_db, "dB", 0, 40, 6, "How far below that it still stays open"),
    DSP_NUMBER(Settings, attack_ms, "ms", 0.5, 1000, 1, "Time to open",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, hold_ms, "ms", 0, 10000, 50, "Quiet time before it starts to close"),
    DSP_NUMBER(Settings, release_ms, "ms", 1, 10000, 100, "Time to close",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, range_db, "dB", 0, 144, 80, "Attenuation when it is closed"),
    DSP_END,
};

DSP_MODULE(.name = "gate", .summary = "Turns the sound down while it is below a threshold",
           .details = "One sample at the threshold, in any channel, opens all of them. The gate "
                      "closes once every sample for hold_ms has been more than hysteresis_db below "
                      "the threshold, so keep the hold above half a cycle of the lowest note. The "
                      "gain moves in a straight line with rounded corners, which lags by 0.5 ms. "
                      "The gate starts closed, and fully open it has a gain of exactly 1.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 4500, .sample_ns = 0.6, .setup = set_up, .design = design, .run = run);
