#include "common/control.h"

#include <string.h>

#define DEFAULT_TOP_HZ 20000

enum {
    OUT,
    STATE
};

enum {
    LOGARITHMIC,
    LINEAR
};

typedef struct Settings {
    int32_t type;
    double from, to, seconds, fade_ms, db;
    bool repeat;
} Settings;

/* Time is in samples, and frequency in cycles a sample. */
typedef struct Sweep {
    double start;
    double growth; /* of the frequency's logarithm, in each sample; 0 if it is linear */
    double slope;  /* of the frequency, if it is linear */
    double fade, peak;
    uint64_t length;
    bool repeat;
} Sweep;

typedef struct Progress {
    uint64_t position;
    Ramp peak;
} Progress;

/* The phase comes from the position alone, so it gathers no rounding error. */
static double sweep_cycles(const Sweep *sweep, double t)
{
    if (sweep->growth != 0)
        return sweep->start * expm1(sweep->growth * t) / sweep->growth;
    return (sweep->start + sweep->slope * t / 2) * t;
}

static double sweep_envelope(const Sweep *sweep, double t)
{
    double remaining = (double)sweep->length - t;
    double from_edge = t < remaining ? t : remaining;
    return from_edge < sweep->fade ? (1 - cos(M_PI * from_edge / sweep->fade)) / 2 : 1;
}

static float sweep_next(const Sweep *sweep, Progress *progress)
{
    double peak = ramp_next(&progress->peak);
    if (progress->position >= sweep->length) {
        if (!sweep->repeat)
            return 0;
        progress->position = 0;
    }
    double t = (double)progress->position++;
    double cycles = sweep_cycles(sweep, t);
    double angle = 2 * M_PI * (cycles - (double)(int64_t)cycles);
    return (float)(peak * sweep_envelope(sweep, t) * sin(angle));
}

static void run(DSPFrame *frame)
{
    const Sweep *sweep = frame->design;
    Progress *progress = GetSectionAddress(frame, STATE);
    if (frame->restart)
        progress->position = 0;
    control_follow(&progress->peak, sweep->peak, frame);

    size_t length = GetSectionSize(frame, OUT);
    float *signal = GetChannelAddress(frame, OUT, 0);
    for (size_t i = 0; i < length; i++)
        signal[i] = sweep_next(sweep, progress);
    for (size_t c = 1; c < GetSectionChannels(frame, OUT); c++)
        memcpy(GetChannelAddress(frame, OUT, c), signal, length * sizeof *signal);
}

static bool check_frequency(DSPSetup *setup, const char *parameter, double freq)
{
    return freq <= setup->rate / 2 ||
           DSPRefuse(setup, parameter, "%g Hz is too high: it can be half the rate, %g Hz, at most",
                     freq, setup->rate / 2);
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    double to = settings->to > 0 ? settings->to : fmin(DEFAULT_TOP_HZ, setup->rate / 2);
    if (!check_frequency(setup, "from", settings->from) || !check_frequency(setup, "to", to))
        return false;
    if (2 * settings->fade_ms > 1000 * settings->seconds)
        return DSPRefuse(setup, "fade_ms", "two fades of %g ms do not fit in a sweep of %g s",
                         settings->fade_ms, settings->seconds);

    Sweep *sweep = DSPAllocate(setup, sizeof *sweep);
    if (!sweep)
        return false;
    double length = settings->seconds * setup->rate;
    *sweep = (Sweep){
        .start = settings->from / setup->rate,
        .growth = settings->type == LOGARITHMIC ? (log(to) - log(settings->from)) / length : 0,
        .slope = (to - settings->from) / setup->rate / length,
        .fade = settings->fade_ms * setup->rate / 1000,
        .peak = pow(10, settings->db / 20),
        .length = (uint64_t)llround(length),
        .repeat = settings->repeat,
    };
    setup->design = sweep;

    const double sample_ns = 50;
    setup->gpb_ns += sample_ns * setup->scale;
    return true;
}

static const DSPSectionDescriptor sections[] = {
    [OUT] = DSP_OUTPUT("out"),
    [STATE] = DSP_STATE("state", Progress),
    DSP_END,
};

static const char *const types[] = {[LOGARITHMIC] = "logarithmic", [LINEAR] = "linear", NULL};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, type, types, LOGARITHMIC, "Equal time for each octave, or for each hertz",
               .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, from, "Hz", 0.01, kdspMaxRate / 2.0, 20, "The first frequency",
               .flags = kdspFixedParameter | kdspLogarithmicParameter),
    DSP_NUMBER(Settings, to, "Hz", 0, kdspMaxRate / 2.0, 0,
               "The last frequency; 0 for 20 kHz, or half the rate if that is lower",
               .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, seconds, "s", 0.01, 3600, 10, "The length of one sweep",
               .flags = kdspFixedParameter | kdspLogarithmicParameter),
    DSP_NUMBER(Settings, fade_ms, "ms", 0, 10000, 0, "A raised-cosine fade at each end",
               .flags = kdspFixedParameter),
    DSP_BOOLEAN(Settings, repeat, false, "Starts again at the end, instead of falling silent",
                .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, db, "dB", -144, 0, -20, "Peak level, relative to full scale"),
    DSP_END,
};

DSP_MODULE(.name = "sweep", .summary = "Generates a swept sine wave, the same on every channel",
           .details =
               "The sweep can rise or fall. It begins at zero phase whenever its task starts, and "
               "every repeat is the same sample for sample. It ends wherever its phase has got to, "
               "so give fade_ms to avoid a click there. A new level ramps in over 20 ms.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 1500, .sample_ns = 0.2, .design = design, .run = run);
