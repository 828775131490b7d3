/* The tones are worked out here at the module's own rate: spandsp's generator has only 8 kHz, and
 * switches them on and off with a click. */
#include "dialer.h"

#include <rtm/module.h>
#include <signal/kernels/ramp.h>

#include <math.h>
#include <string.h>

enum {
    OUT
};

typedef struct Settings {
    const char *digits;
    double db, tone_ms, gap_ms;
} Settings;

typedef struct Number {
    char digits[kdspDTMFMaxDigits + 1];
} Number;

typedef struct Design {
    Number number;
    Timing timing;
    double peak;
} Design;

typedef struct Encoder {
    Dialer dialer;
    Number number; /* the last that the parameter gave */
    Ramp peak;
    bool owes_report;
} Encoder;

static bool set_up(DSPSetup *setup)
{
    if (setup->rate < kdspMinRate)
        return DSPRefuse(setup, NULL, "it needs a rate of 8000 Hz or more, not %g", setup->rate);
    setup->instance = DSPAllocate(setup, sizeof(Encoder));
    return setup->instance != NULL;
}

static size_t samples_in(double ms, double rate)
{
    return (size_t)lround(ms * rate / 1000);
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    size_t count = strlen(settings->digits);
    size_t good = dialer_span(settings->digits, count);
    if (good < count)
        return DSPRefuse(setup, "digits",
                         "character %zu cannot be dialled: use 0 to 9, *, #, A to D, or a comma",
                         good + 1);

    Design *plan = DSPAllocate(setup, sizeof *plan);
    if (!plan)
        return false;
    memcpy(plan->number.digits, settings->digits, count);
    plan->timing = (Timing){.rate = setup->rate,
                            .tone = samples_in(settings->tone_ms, setup->rate),
                            .gap = samples_in(settings->gap_ms, setup->rate)};
    plan->peak = pow(10, settings->db / 20);
    setup->design = plan;
    setup->tail = (uint32_t)dialer_duration(settings->digits, count, &plan->timing);

    /* The tones are worked out once, and copied to the other channels. */
    const double tones_ns = 22;
    setup->gpb_ns += tones_ns * setup->scale;
    return true;
}

static bool report(DSPFrame *frame, DSPDTMFEvent event, char digit)
{
    DSPDTMFMessage message = {event, (unsigned char)digit};
    return SendHostMessage(frame, &message, sizeof message);
}

/* The key that is sounding is left to end by itself. */
static void take_number(Encoder *encoder, const Number *number)
{
    encoder->number = *number;
    encoder->dialer.waiting = 0;
    dialer_add(&encoder->dialer, number->digits, strlen(number->digits));
}

static void take_mail(DSPFrame *frame, Dialer *dialer)
{
    size_t count = 0;
    for (const char *digits; (digits = ReceiveHostMessage(frame, &count));) {
        size_t good = dialer_span(digits, count);
        if (good < count)
            report(frame, kdspDTMFBadDigit, digits[good]);
        else if (!dialer_add(dialer, digits, count))
            report(frame, kdspDTMFTooMany, 0);
    }
}

static void sound(const DSPFrame *frame, Encoder *encoder, const Design *plan)
{
    size_t length = GetSectionSize(frame, OUT);
    float *first = GetChannelAddress(frame, OUT, 0);
    dialer_render(&encoder->dialer, &plan->timing, first, length);
    ramp_aim(&encoder->peak, plan->peak, frame->rate);
    for (size_t i = 0; i < length; i++)
        first[i] *= (float)ramp_next(&encoder->peak);
    for (size_t c = 1; c < GetSectionChannels(frame, OUT); c++)
        memcpy(GetChannelAddress(frame, OUT, c), first, length * sizeof *first);
}

static void run(DSPFrame *frame)
{
    Encoder *encoder = frame->instance;
    const Design *plan = frame->design;

    if (frame->restart) {
        *encoder = (Encoder){0};
        ramp_jump(&encoder->peak, plan->peak);
    }
    if (strcmp(plan->number.digits, encoder->number.digits) != 0)
        take_number(encoder, &plan->number);
    take_mail(frame, &encoder->dialer);

    encoder->owes_report |= dialer_is_busy(&encoder->dialer);
    sound(frame, encoder, plan);
    if (encoder->owes_report && !dialer_is_busy(&encoder->dialer))
        encoder->owes_report = !report(frame, kdspDTMFDialled, 0);
}

static const DSPSectionDescriptor sections[] = {
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_TEXT(Settings, digits, kdspDTMFMaxDigits,
             "Keys to dial: 0 to 9, *, #, A to D, and a comma for a pause of one second"),
    DSP_NUMBER(Settings, db, "dB", -96, -6.1, -12, "Peak level of each of a key's two tones"),
    DSP_NUMBER(Settings, tone_ms, "ms", 10, 10000, 100, "How long each key sounds"),
    DSP_NUMBER(Settings, gap_ms, "ms", 0, 10000, 100, "Silence after each key"),
    DSP_END,
};

DSP_MODULE(.name = "dtmf_encode", .summary = "Dials telephone keys as pairs of tones",
           .details = "It dials the digits whenever its task starts, the same on every channel. "
                      "Setting other digits dials those in place of any that still wait. Mail adds "
                      "digits to the queue, which holds 256, and a message tells when the last has "
                      "been dialled: see <rtm/modules/dtmf.h>. Each key fades in and out in 3 ms.",
           .mailbox = 8, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 8000, .sample_ns = 0.2, .setup = set_up,
           .design = design, .run = run);
