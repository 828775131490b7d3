#include "common/control.h"
#include "common/random.h"

/* ---- The colour ---- */

#define TILT_CORNER_HZ 5.0 /* below this the spectrum is flat, so the level cannot wander */
#define TREBLE_ZERO (-0.0685)
#define HIGHEST_CORNER 8.0

enum {
    TILT_MAX_SECTIONS = 12
};

typedef enum Colour {
    COLOUR_WHITE,
    COLOUR_PINK,
    COLOUR_BROWN,
} Colour;

/* First-order sections in series, which make white noise pink or brown and keep its RMS. */
typedef struct Tilt {
    size_t count;
    double gain;
    struct {
        double zero, pole;
    } sections[TILT_MAX_SECTIONS];
} Tilt;

typedef struct TiltState {
    double carried[TILT_MAX_SECTIONS];
} TiltState;

static inline double tilt_next(const Tilt *tilt, TiltState *state, double in)
{
    for (size_t k = 0; k < tilt->count; k++) {
        double out = in + state->carried[k];
        state->carried[k] = tilt->sections[k].pole * out - tilt->sections[k].zero * in;
        in = out;
    }
    return tilt->gain * in;
}

/* A real pole or zero shapes the power as 1 + (s / corner)^2 does, where s is sin(pi f / rate). So
 * the slopes are drawn against s. Towards half the rate s falls behind f, and one zero at a
 * negative z makes up for that, for each 3 dB an octave. */
static double root_at(double corner)
{
    return exp(-2 * asinh(corner));
}

static void tilt_append(Tilt *tilt, double zero, double pole)
{
    tilt->sections[tilt->count].zero = zero;
    tilt->sections[tilt->count].pole = pole;
    tilt->count++;
}

/* Poles and zeros take turns an octave apart, so the slope is half of one pole's. */
static void tilt_make_pink(Tilt *tilt, double corner)
{
    while (corner < HIGHEST_CORNER && tilt->count < TILT_MAX_SECTIONS - 1) {
        tilt_append(tilt, root_at(2 * corner), root_at(corner));
        corner *= 4;
    }
    tilt_append(tilt, TREBLE_ZERO, 0);
}

static void tilt_make_brown(Tilt *tilt, double corner)
{
    tilt_append(tilt, TREBLE_ZERO, root_at(corner));
    tilt_append(tilt, TREBLE_ZERO, 0);
}

/* Of the impulse response, which has died away after two cycles of the corner. */
static double tilt_energy(const Tilt *tilt, double rate)
{
    TiltState state = {0};
    double energy = 0;
    for (size_t i = 0; i < (size_t)(2 * rate / TILT_CORNER_HZ); i++) {
        double response = tilt_next(tilt, &state, i == 0);
        energy += response * response;
    }
    return energy;
}

static Tilt tilt_design(Colour colour, double rate)
{
    Tilt tilt = {.gain = 1};
    double corner = sin(M_PI * TILT_CORNER_HZ / rate);
    if (colour == COLOUR_PINK)
        tilt_make_pink(&tilt, corner);
    if (colour == COLOUR_BROWN)
        tilt_make_brown(&tilt, corner);
    tilt.gain = 1 / sqrt(tilt_energy(&tilt, rate));
    return tilt;
}

/* ---- The module ---- */

enum {
    OUT
};

typedef struct Settings {
    int32_t type, seed;
    double db;
} Settings;

typedef struct Source {
    Random random;
    TiltState filter;
} Source;

typedef struct Noise {
    Tilt tilt;
    int32_t seed;
    Ramp level;
    Source sources[];
} Noise;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Noise *noise = DSPAllocate(setup, sizeof *noise + setup->channels * sizeof(Source));
    if (!noise)
        return false;
    noise->tilt = tilt_design((Colour)settings->type, setup->rate);
    noise->seed = settings->seed;
    setup->instance = noise;
    return true;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Noise *noise = setup->instance;
    double *level = DSPAllocate(setup, sizeof *level);
    if (!level)
        return false;
    const double triangular_rms = sqrt(1.0 / 6);
    *level = pow(10, settings->db / 20) / triangular_rms;
    setup->design = level;

    const double section_ns = 1;
    setup->gpb_ns += section_ns * (double)noise->tilt.count * setup->scale * setup->channels;
    return true;
}

/* Returns the ramp as it is afterwards. */
static Ramp source_play(Source *source, const Tilt *tilt, Ramp level, float *out, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        double sample = tilt_next(tilt, &source->filter, random_triangular(&source->random));
        out[i] = (float)(sample * (level.left ? ramp_next(&level) : level.target));
    }
    return level;
}

static void run(DSPFrame *frame)
{
    Noise *noise = frame->instance;
    const double *level = frame->design;
    control_follow(&noise->level, *level, frame);

    Ramp at_start = noise->level;
    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        if (frame->restart)
            noise->sources[c] = (Source){.random = random_start(RANDOM_NOISE, noise->seed, c)};
        noise->level = source_play(&noise->sources[c], &noise->tilt, at_start,
                                   GetChannelAddress(frame, OUT, c), GetSectionSize(frame, OUT));
    }
}

static const DSPSectionDescriptor sections[] = {
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const char *const colours[] = {
    [COLOUR_WHITE] = "white", [COLOUR_PINK] = "pink", [COLOUR_BROWN] = "brown", NULL};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, type, colours, COLOUR_WHITE, "Flat, or falling by 3 or 6 dB an octave",
               .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, db, "dB", -144, 0, -20, "RMS level, relative to full scale"),
    DSP_INTEGER(Settings, seed, NULL, 0, INT32_MAX, 0, "The same seed gives the same noise",
                .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "noise", .summary = "Generates white, pink or brown noise",
           .details =
               "Channels are uncorrelated, and so are modules with different seeds. Pink and brown "
               "level off below 5 Hz. White noise peaks 8 dB above its RMS, and the others about "
               "14 dB; nothing is clipped. A new level ramps in over 20 ms.",
           .flags = kdspUseActualGPB, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 2500, .sample_ns = 8, .setup = set_up,
           .design = design, .run = run);
