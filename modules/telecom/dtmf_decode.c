#include "common/sections.h"
#include "span.h"

#include <rtm/modules/dtmf.h>
#include <signal/kernels/kaiser.h>

/* ---- The rate of the line ---- */

#define LINE_RATE 8000.0
#define STOP_BAND_DB 60
#define SPAN_SECONDS 0.003
#define PHASES_PER_SECOND 1e6 /* an output is placed to the nearest microsecond */
#define OFFSET_TRACKING 0.02  /* a high-pass filter at 26 Hz */

enum {
    LANES = 8
};

/* Brings audio at any rate from 8 kHz up to a telephone line's: 8 kHz, with no DC. It is flat to
 * 3.4 kHz and keeps aliases 60 dB down there, which suits a detector and not a listener. */
typedef struct Decimator {
    size_t taps, phases;
    float *filters; /* `taps` for each phase */
    double step;    /* input samples to one of output */

    float *history; /* a ring of `taps`, stored twice so that any turn of it is unbroken */
    size_t oldest;
    double due; /* input samples until the next output */
    double offset;
} Decimator;

static void cut_filter(const Decimator *decimator, size_t phase)
{
    double half = (double)decimator->taps / 2;
    double centre = half - (double)phase / (double)decimator->phases;
    float *filter = decimator->filters + phase * decimator->taps;
    for (size_t i = 0; i < decimator->taps; i++)
        filter[i] = (float)kaiser_sinc((double)i - centre, 1 / decimator->step, half,
                                       kaiser_beta(STOP_BAND_DB));
}

static bool decimator_set_up(Decimator *decimator, DSPSetup *setup)
{
    size_t taps = LANES * (size_t)ceil(SPAN_SECONDS * setup->rate / LANES);
    size_t phases = (size_t)ceil(PHASES_PER_SECOND / setup->rate);
    float *memory = DSPAllocate(setup, (2 + phases) * taps * sizeof *memory);
    if (!memory)
        return false;
    *decimator = (Decimator){.taps = taps,
                             .phases = phases,
                             .filters = memory + 2 * taps,
                             .step = setup->rate / LINE_RATE,
                             .history = memory};
    for (size_t phase = 0; phase < phases; phase++)
        cut_filter(decimator, phase);
    return true;
}

static void decimator_reset(Decimator *decimator)
{
    memset(decimator->history, 0, 2 * decimator->taps * sizeof *decimator->history);
    decimator->oldest = 0;
    decimator->due = 1;
    decimator->offset = 0;
}

/* Separate sums let the compiler use vectors. */
static float dot(const float *a, const float *b, size_t length)
{
    float sums[LANES] = {0};
    for (size_t i = 0; i < length; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    float sum = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

static void remember(Decimator *decimator, float sample)
{
    decimator->history[decimator->oldest] = sample;
    decimator->history[decimator->oldest + decimator->taps] = sample;
    if (++decimator->oldest == decimator->taps)
        decimator->oldest = 0;
}

/* The output that fell due less than a sample ago. */
static float emit(Decimator *decimator)
{
    size_t phase = (size_t)(-decimator->due * (double)decimator->phases);
    double sample = dot(decimator->filters + phase * decimator->taps,
                        decimator->history + decimator->oldest, decimator->taps);
    if (!isfinite(sample))
        sample = 0;
    decimator->due += decimator->step;
    decimator->offset += OFFSET_TRACKING * (sample - decimator->offset);
    return (float)(sample - decimator->offset);
}

/* Returns how many samples it wrote, which is at most `length`. `out` may be `in`. */
static size_t decimator_run(Decimator *decimator, float *out, const float *in, size_t length)
{
    size_t made = 0;
    for (size_t i = 0; i < length; i++) {
        remember(decimator, in[i]);
        decimator->due -= 1;
        if (decimator->due <= 0)
            out[made++] = emit(decimator);
    }
    return made;
}

/* ---- The module ---- */

enum {
    CHUNK = 256,
    UNCHANGED = -1,      /* to dtmf_rx_parms */
    FULL_SCALE_DBM0 = 3, /* the level of the loudest sine wave, on spandsp's scale */
};

typedef struct Settings {
    int32_t threshold_db;
    bool dial_tone;
} Settings;

typedef struct Decoder {
    Decimator decimator;
    dtmf_rx_state_t receiver;
    Settings in_force;
    char unsent[2]; /* a digit that found no room among the messages, or "" */
} Decoder;

static bool set_up(DSPSetup *setup)
{
    if (setup->rate < LINE_RATE)
        return DSPRefuse(setup, NULL, "it needs a rate of 8000 Hz or more, not %g", setup->rate);
    Decoder *decoder = DSPAllocate(setup, sizeof *decoder);
    if (!decoder)
        return false;
    /* The first call fills tables that all receivers share, which is no work for a frame. */
    dtmf_rx_init(&decoder->receiver, NULL, NULL);
    setup->instance = decoder;
    return decimator_set_up(&decoder->decimator, setup);
}

static bool design(DSPSetup *setup)
{
    const double filter_ns = 12;
    const double receiver_ns = 55;
    setup->gpb_ns += setup->scale * (filter_ns + receiver_ns * LINE_RATE / setup->rate);
    setup->design = DSPAllocate(setup, sizeof(Settings));
    if (setup->design)
        memcpy(setup->design, setup->settings, sizeof(Settings));
    return setup->design != NULL;
}

static void adjust(Decoder *decoder, const Settings *settings)
{
    dtmf_rx_parms(&decoder->receiver, settings->dial_tone, UNCHANGED, UNCHANGED,
                  settings->threshold_db + FULL_SCALE_DBM0);
    decoder->in_force = *settings;
}

static void mix_down(const DSPFrame *frame, float *mean, size_t start, size_t count)
{
    size_t channels = GetSectionChannels(frame, IN);
    float share = 1 / (float)channels;
    memset(mean, 0, count * sizeof *mean);
    for (size_t c = 0; c < channels; c++) {
        const float *in = GetChannelAddress(frame, IN, c);
        for (size_t i = 0; i < count; i++)
            mean[i] += share * in[start + i];
    }
}

static void listen_to(const DSPFrame *frame, Decoder *decoder, size_t start, size_t count)
{
    float line[CHUNK];
    int16_t pcm[CHUNK];
    mix_down(frame, line, start, count);
    size_t made = decimator_run(&decoder->decimator, line, line, count);
    sample_encode(SAMPLE_S16_LE, pcm, line, made);
    dtmf_rx(&decoder->receiver, pcm, (int)made);
}

/* The receiver holds the digits that must wait for another frame. */
static void report_digits(DSPFrame *frame, Decoder *decoder)
{
    while (*decoder->unsent || dtmf_rx_get(&decoder->receiver, decoder->unsent, 1)) {
        DSPDTMFMessage message = {kdspDTMFHeard, (unsigned char)*decoder->unsent};
        if (!SendHostMessage(frame, &message, sizeof message))
            return;
        *decoder->unsent = '\0';
    }
}

static void run(DSPFrame *frame)
{
    Decoder *decoder = frame->instance;
    const Settings *settings = frame->design;
    size_t length = GetSectionSize(frame, IN);

    if (frame->restart) {
        decimator_reset(&decoder->decimator);
        dtmf_rx_init(&decoder->receiver, NULL, NULL);
        *decoder->unsent = '\0';
    }
    if (frame->restart || settings->threshold_db != decoder->in_force.threshold_db ||
        settings->dial_tone != decoder->in_force.dial_tone)
        adjust(decoder, settings);

    for (size_t start = 0; start < length; start += CHUNK)
        listen_to(frame, decoder, start, length - start < CHUNK ? length - start : CHUNK);
    report_digits(frame, decoder);
    input_pass(frame, 0);
}

static const DSPParameterDescriptor parameters[] = {
    DSP_INTEGER(Settings, threshold_db, "dB", -70, -6, -45,
                "The peak level that each of a key's two tones must reach"),
    DSP_BOOLEAN(Settings, dial_tone, false, "Hears keys over a dial tone of 350 and 440 Hz"),
    DSP_END,
};

DSP_MODULE(.name = "dtmf_decode", .summary = "Hears telephone keys, and sends each as a message",
           .details = "It listens to the mean of its channels, and passes them on unchanged. A key "
                      "must last 40 ms, and gives one message however long it is held: see "
                      "<rtm/modules/dtmf.h>. The detector is spandsp's.",
           .flags = kdspListener, .sections = effect_sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 4000, .sample_ns = 0.5, .setup = set_up,
           .design = design, .run = run);
