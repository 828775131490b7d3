#include "common/random.h"
#include "tilt.h"

#include <rtm/module.h>
#include <signal/kernels/ramp.h>

#include <math.h>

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
    if (frame->restart)
        ramp_jump(&noise->level, *level);
    ramp_aim(&noise->level, *level, frame->rate);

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
