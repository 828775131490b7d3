#include "common/history.h"
#include "crossfade.h"
#include "interpolator.h"

#include <math.h>

#define LONGEST_MS 10000.0
#define LEAST_ROOM_MS 100.0

enum {
    BLOCK = 256
};

typedef struct Settings {
    double ms, samples, max_ms;
    bool as_latency;
} Settings;

typedef struct Delay {
    History history;
    Crossfade fade;
    double longest; /* samples */
} Delay;

typedef struct Tap {
    Scene scene;
    Interpolator interpolator; /* of a whole delay, only the reach */
} Tap;

/* ---- Running ---- */

static void render_whole(const Scene *scene, const DSPFrame *frame, size_t channel, Span span,
                         float *out)
{
    const Tap *tap = (const Tap *)scene;
    const History *history = &((const Delay *)frame->instance)->history;
    int64_t position = history->start + (int64_t)span.start - (int64_t)tap->interpolator.reach;
    history_read(history, channel, position, out, span.length);
}

static void render_fractional(const Scene *scene, const DSPFrame *frame, size_t channel, Span span,
                              float *out)
{
    const Tap *tap = (const Tap *)scene;
    for (size_t done = 0; done < span.length; done += BLOCK) {
        float past[BLOCK + INTERPOLATOR_TAPS];
        size_t length = span.length - done < BLOCK ? span.length - done : BLOCK;
        Span needed = {span.start + done, length + tap->interpolator.count - 1};
        render_whole(scene, frame, channel, needed, past);
        interpolator_apply(&tap->interpolator, out + done, past, length);
    }
}

static void run(DSPFrame *frame)
{
    Delay *delay = frame->instance;
    history_record(&delay->history, frame, IN);
    crossfade_play(&delay->fade, frame);
}

/* ---- Designing ---- */

/* A time that misses a whole sample only by rounding error is taken as whole. */
static double samples_in(const DSPSetup *setup, double ms, double samples)
{
    double total = ms * setup->rate / 1000 + samples;
    return fabs(total - round(total)) < 1e-7 ? round(total) : total;
}

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Delay *delay = DSPAllocate(setup, sizeof *delay);
    if (!delay)
        return false;
    setup->instance = delay;
    setup->separable = true;

    double first_ms = settings->ms + settings->samples * 1000 / setup->rate;
    double room_ms = fmin(fmax(2 * first_ms, LEAST_ROOM_MS), LONGEST_MS);
    delay->longest = samples_in(setup, settings->max_ms > 0 ? settings->max_ms : room_ms, 0);
    return history_set_up(&delay->history, setup, (size_t)delay->longest + INTERPOLATOR_TAPS / 2);
}

static bool refuse_length(DSPSetup *setup, double samples)
{
    const Settings *settings = setup->settings;
    const Delay *delay = setup->instance;
    const char *parameter = settings->samples > samples / 2 ? "samples" : "ms";
    double ms = samples * 1000 / setup->rate;
    if (ms > LONGEST_MS)
        return DSPRefuse(setup, parameter, "%g ms is too long: a delay can be %g ms at most", ms,
                         LONGEST_MS);
    return DSPRefuse(setup, parameter,
                     "%g ms is too long: this delay has room for %g ms, so load it with a larger "
                     "max_ms",
                     ms, delay->longest * 1000 / setup->rate);
}

static Tap tap_design(DSPSetup *setup, double samples)
{
    const double copy_ns = 0.3;
    const double tap_ns = 0.15;
    double frame_samples = (double)setup->scale * setup->channels;
    if (samples == floor(samples))
        return (Tap){{render_whole, copy_ns * frame_samples}, {.reach = (size_t)samples}};

    if (samples < INTERPOLATOR_LEAD)
        DSPWarn(setup, "a delay of %g samples dulls the treble: make it whole, or %d or more",
                samples, INTERPOLATOR_LEAD);
    Interpolator interpolator = interpolator_design(samples);
    double sample_ns = copy_ns + tap_ns * (double)interpolator.count;
    return (Tap){{render_fractional, sample_ns * frame_samples}, interpolator};
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Delay *delay = setup->instance;
    double samples = samples_in(setup, settings->ms, settings->samples);
    if (samples > delay->longest)
        return refuse_length(setup, samples);

    Tap *tap = DSPAllocate(setup, sizeof *tap);
    if (!tap)
        return false;
    *tap = tap_design(setup, samples);
    crossfade_offer(&delay->fade, setup, &tap->scene);
    setup->latency = settings->as_latency ? (uint32_t)lround(samples) : 0;
    setup->tail = (uint32_t)tap->interpolator.reach - setup->latency;
    return true;
}

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, ms, "ms", 0, LONGEST_MS, 0, "The delay as a time"),
    DSP_NUMBER(Settings, samples, "samples", 0, LONGEST_MS / 1000 * kdspMaxRate, 0,
               "The delay in samples, which is added to ms"),
    DSP_NUMBER(Settings, max_ms, "ms", 0, LONGEST_MS, 0,
               "The longest delay to keep memory for; 0 for twice the first, and 100 ms at least",
               .flags = kdspFixedParameter),
    DSP_BOOLEAN(Settings, as_latency, false,
                "Declares the delay as latency, which a render removes, instead of as a tail",
                .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "delay",
           .summary = "Delays every channel by up to 10 s, in fractions of a sample",
           .details =
               "A delay of whole samples is an exact copy. Any other uses a windowed sinc of 64 "
               "taps, which is within -120 dB of a true delay up to 42% of the rate. Under 31 "
               "samples there is no room for that, so a polynomial through as many points as fit "
               "takes its place, with a warning: the shorter the delay, the more treble it loses, "
               "and under one sample it is a straight line. A new delay is cross-faded in over "
               "20 ms, and a change made during a fade follows when it ends.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 3500, .sample_ns = 0.9, .setup = set_up, .design = design, .run = run);
