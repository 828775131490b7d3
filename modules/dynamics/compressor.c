/* A feed-forward compressor. The static curve asks for a reduction in dB; that is held with the
 * release, then smoothed with the attack. In this order a steady tone settles on the curve, though
 * its level passes through zero in every cycle. */
#include "sidechain.h"

#define RMS_MS 10
#define QUIETEST_POWER 1e-20 /* far below any knee; it keeps the logarithm finite */

enum {
    PEAK,
    RMS
};

typedef struct Settings {
    double threshold_db, ratio, knee_db, attack_ms, release_ms, makeup_db;
    int32_t detect;
} Settings;

/* A design is one value for each of these, and each ramps to its value. */
enum {
    THRESHOLD,
    SLOPE, /* dB of reduction for each dB over the threshold */
    KNEE,
    ATTACK,
    RELEASE,
    MAKEUP,
    RMS_SHARE,
    CONTROLS
};

typedef struct Compressor {
    const Kernels *kernels;
    double rms_pace;
    Ramp controls[CONTROLS];
    double held_db, reduction_db;
    double mean_squares[]; /* of each channel */
} Compressor;

static bool set_up(DSPSetup *setup)
{
    Compressor *compressor =
        DSPAllocate(setup, sizeof *compressor + setup->channels * sizeof(double));
    if (!compressor)
        return false;
    compressor->kernels = kernels_choose(setup);
    compressor->rms_pace = control_pace(RMS_MS, setup->rate);
    setup->instance = compressor;
    return compressor->kernels != NULL;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    double *targets = DSPAllocate(setup, CONTROLS * sizeof *targets);
    if (!targets)
        return false;
    targets[THRESHOLD] = settings->threshold_db;
    targets[SLOPE] = 1 - 1 / settings->ratio;
    targets[KNEE] = settings->knee_db;
    targets[ATTACK] = control_pace(settings->attack_ms, setup->rate);
    targets[RELEASE] = control_pace(settings->release_ms, setup->rate);
    targets[MAKEUP] = settings->makeup_db;
    targets[RMS_SHARE] = settings->detect == RMS;
    setup->design = targets;

    const double gain_ns = 60; /* for each sample, with every control ramping */
    setup->gpb_ns += gain_ns * setup->scale;
    return true;
}

/* The highest mean square of any channel, sample by sample. */
static void listen_to_power(const DSPFrame *frame, Compressor *compressor, Span span,
                            double *powers)
{
    double pace = compressor->rms_pace;
    for (size_t c = 0; c < GetSectionChannels(frame, IN); c++) {
        const float *in = channel_from(frame, IN, c, span.start);
        double mean = compressor->mean_squares[c];
        for (size_t i = 0; i < span.length; i++) {
            mean = (1 - pace) * mean + pace * in[i] * in[i];
            powers[i] = mean > powers[i] ? mean : powers[i];
        }
        compressor->mean_squares[c] = mean;
    }
}

/* A parabola joins the two straight parts of the curve. */
static double curve_reduction(const Ramp *controls, double level_db)
{
    double knee = controls[KNEE].value;
    double over = level_db - controls[THRESHOLD].value;
    if (over <= -knee / 2)
        return 0;
    if (over < knee / 2)
        over = (over + knee / 2) * (over + knee / 2) / (2 * knee);
    return controls[SLOPE].value * over;
}

static float next_gain(Compressor *compressor, double peak, double mean_square)
{
    const Ramp *controls = compressor->controls;
    double share = controls[RMS_SHARE].value;
    double power = (1 - share) * peak * peak + share * mean_square;
    double wanted = curve_reduction(controls, 10 / M_LN10 * log(power + QUIETEST_POWER));

    double released =
        compressor->held_db + controls[RELEASE].value * (wanted - compressor->held_db);
    compressor->held_db = wanted > released ? wanted : released;
    compressor->reduction_db +=
        controls[ATTACK].value * (compressor->held_db - compressor->reduction_db);
    return (float)exp(M_LN10 / 20 * (controls[MAKEUP].value - compressor->reduction_db));
}

/* Returns whether any has further to go. */
static bool move_controls(Ramp *controls)
{
    bool moving = false;
    for (size_t k = 0; k < CONTROLS; k++) {
        if (controls[k].left > 0) {
            ramp_next(&controls[k]);
            moving = true;
        }
    }
    return moving;
}

static void compress(const DSPFrame *frame, Compressor *compressor, Span span)
{
    float peaks[SPAN_LENGTH];
    float gains[SPAN_LENGTH];
    double powers[SPAN_LENGTH] = {0};
    const Ramp *rms_share = &compressor->controls[RMS_SHARE];

    sidechain_listen(frame, span, peaks);
    if (rms_share->value > 0 || rms_share->target > 0)
        listen_to_power(frame, compressor, span, powers);
    bool moving = true;
    for (size_t i = 0; i < span.length; i++) {
        moving = moving && move_controls(compressor->controls);
        gains[i] = next_gain(compressor, peaks[i], powers[i]);
    }
    sidechain_apply(frame, compressor->kernels, span, gains);
}

static void run(DSPFrame *frame)
{
    Compressor *compressor = frame->instance;
    const double *targets = frame->design;

    if (frame->restart)
        compressor->held_db = compressor->reduction_db = 0;
    /* The mean squares go stale while only peaks are detected. */
    if (frame->restart || compressor->controls[RMS_SHARE].value == 0)
        memset(compressor->mean_squares, 0, GetSectionChannels(frame, IN) * sizeof(double));
    for (size_t k = 0; k < CONTROLS; k++)
        control_follow(&compressor->controls[k], targets[k], frame);
    for (size_t start = 0; start < GetSectionSize(frame, OUT); start += SPAN_LENGTH)
        compress(frame, compressor, span_at(frame, start));
}

static const char *const detectors[] = {[PEAK] = "peak", [RMS] = "rms", NULL};

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, threshold_db, "dB", -80, 0, -20, "Level above which the gain falls"),
    DSP_NUMBER(Settings, ratio, NULL, 1, 100, 4, "dB in for each dB out, above the threshold",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, knee_db, "dB", 0, 40, 6, "Width of the bend, centred on the threshold"),
    DSP_NUMBER(Settings, attack_ms, "ms", 0.01, 1000, 10, "Time constant of a fall in gain",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, release_ms, "ms", 1, 10000, 150, "Time constant of the recovery",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Settings, makeup_db, "dB", -24, 48, 0, "Gain after compression"),
    DSP_CHOICE(Settings, detect, detectors, PEAK, "How the level is measured"),
    DSP_END,
};

DSP_MODULE(.name = "compressor", .summary = "Narrows the dynamic range above a threshold",
           .details = "The loudest channel sets one gain for all. Its level is each sample's "
                      "magnitude, or with rms is averaged with a time constant of 10 ms, so that a "
                      "sine reads 3 dB lower. Attack and release act on the gain in dB, and the "
                      "attack smooths the recovery too. There is no look-ahead, so the start of a "
                      "loud sound gets through: follow it with limiter to hold a ceiling. New "
                      "values ramp in over 20 ms.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 4000, .sample_ns = 4, .setup = set_up, .design = design, .run = run);
