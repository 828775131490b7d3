#include "decimator.h"
#include "span.h"

#include <rtm/module.h>
#include <rtm/modules/dtmf.h>

#include <string.h>

enum {
    IN,
    OUT
};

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

    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++)
        memmove(GetChannelAddress(frame, OUT, c), GetChannelAddress(frame, IN, c),
                length * sizeof(float));
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    DSP_END,
};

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
           .flags = kdspListener, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 4000, .sample_ns = 0.5, .setup = set_up,
           .design = design, .run = run);
