#include "common/random.h"
#include "common/sections.h"

typedef struct Settings {
    int32_t bits, shaping, seed;
} Settings;

typedef struct Quantiser {
    Random random;
    double errors[2]; /* in steps, the newest first */
} Quantiser;

static const char *const shapings[] = {"none", "first_order", "second_order", NULL};

/* The error reaches the output through 1 - 1/z, once for each order. */
static const double feedbacks[][2] = {{0, 0}, {1, 0}, {2, -1}};

static bool set_up(DSPSetup *setup)
{
    setup->instance = DSPAllocate(setup, setup->channels * sizeof(Quantiser));
    return setup->instance != NULL;
}

static double clamp(double value, double low, double high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

/* Exact below 2^51, and unlike rint it needs no call on any processor. */
static double nearest_whole(double value)
{
    return value + 0x1.8p52 - 0x1.8p52;
}

/* What clipping takes off is not fed back, so an overload cannot make the loop unstable. */
static void quantise(Quantiser *state, const Settings *settings, float *out, const float *in,
                     size_t length)
{
    const double *feedback = feedbacks[settings->shaping];
    double steps = 1 << (settings->bits - 1);
    double step = 1 / steps;
    Quantiser q = *state;

    for (size_t i = 0; i < length; i++) {
        double wanted =
            clamp(in[i], -2, 2) * steps - feedback[1] * q.errors[1] - feedback[0] * q.errors[0];
        double level = nearest_whole(wanted + random_triangular(&q.random));
        q.errors[1] = q.errors[0];
        q.errors[0] = level - wanted;
        out[i] = (float)(clamp(level, -steps, steps - 1) * step);
    }
    *state = q;
}

static void run(DSPFrame *frame)
{
    const Settings *settings = frame->design;
    Quantiser *quantisers = frame->instance;

    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        if (frame->restart)
            quantisers[c] = (Quantiser){.random = random_start(RANDOM_DITHER, settings->seed, c)};
        quantise(&quantisers[c], settings, GetChannelAddress(frame, OUT, c),
                 GetChannelAddress(frame, IN, c), GetSectionSize(frame, OUT));
    }
}

static const DSPParameterDescriptor parameters[] = {
    DSP_INTEGER(Settings, bits, "bits", 8, 24, 16, "The word length to round to"),
    DSP_CHOICE(Settings, shaping, shapings, 0, "Tilts the noise up by 6 dB an octave per order"),
    DSP_INTEGER(Settings, seed, NULL, 0, INT32_MAX, 0, "The same seed gives the same dither",
                .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "dither",
           .summary = "Rounds to fewer bits, leaving noise in place of distortion",
           .details =
               "Adds triangular dither of one step each way, different on each channel, then "
               "rounds and clips to values that an integer of that many bits holds exactly. Put it "
               "last. The error is half a step RMS whatever the signal, silence included. Shaping "
               "lowers it below a sixth of the rate, and raises it above.",
           .flags = kdspUseActualGPB, .sections = effect_sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 1500, .sample_ns = 6, .setup = set_up,
           .run = run);
