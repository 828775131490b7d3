/* The tones are worked out here at the module's own rate: spandsp's generator has only 8 kHz, and
 * switches them on and off with a click. */
#include "common/control.h"

#include <rtm/modules/dtmf.h>

#include <string.h>

/* ---- Dialling ---- */

#define PAUSE ','
#define PAUSE_SECONDS 1.0
#define EDGE_SECONDS 0.003

/* ITU-T Q.23: the keypad row by row, and the pitch of each row and column. */
static const char keypad[] = "123A456B789C*0#D";
static const double row_hz[] = {697, 770, 852, 941};
static const double column_hz[] = {1209, 1336, 1477, 1633};

/* Lengths are in samples. A key keeps the timing that it started with. */
typedef struct Timing {
    double rate;
    size_t tone, gap;
} Timing;

/* A sine wave, as a point that turns round the unit circle. */
typedef struct Phasor {
    double x, y;
    double turn_x, turn_y;
} Phasor;

/* A queue of telephone keys, and the two tones of each in turn. All zeros is an idle dialer. */
typedef struct Dialer {
    char queue[kdspDTMFMaxDigits];
    size_t first, waiting;

    Phasor row, column;
    size_t at;                /* samples since this key began */
    size_t edge, tone, whole; /* of its fades, its sound, and that with its gap */
} Dialer;

static const char *key_find(char digit)
{
    return memchr(keypad, digit, sizeof keypad - 1);
}

static size_t key_duration(char digit, const Timing *timing)
{
    return digit == PAUSE ? (size_t)(PAUSE_SECONDS * timing->rate) : timing->tone + timing->gap;
}

/* How many characters at the start of `text` can be dialled. */
static size_t dialer_span(const char *text, size_t length)
{
    size_t good = 0;
    while (good < length && (text[good] == PAUSE || key_find(text[good])))
        good++;
    return good;
}

/* How many samples they take. */
static size_t dialer_duration(const char *digits, size_t count, const Timing *timing)
{
    size_t samples = 0;
    for (size_t i = 0; i < count; i++)
        samples += key_duration(digits[i], timing);
    return samples;
}

/* Queues all of them, or none if there is no room. */
static bool dialer_add(Dialer *dialer, const char *digits, size_t count)
{
    if (count > kdspDTMFMaxDigits - dialer->waiting)
        return false;
    for (size_t i = 0; i < count; i++)
        dialer->queue[(dialer->first + dialer->waiting++) % kdspDTMFMaxDigits] = digits[i];
    return true;
}

static bool dialer_is_busy(const Dialer *dialer)
{
    return dialer->waiting > 0 || dialer->at < dialer->whole;
}

static Phasor phasor_start(double hz, double rate)
{
    double angle = 2 * M_PI * hz / rate;
    return (Phasor){.x = 1, .turn_x = cos(angle), .turn_y = sin(angle)};
}

static double phasor_next(Phasor *phasor)
{
    double x = phasor->x;
    double y = phasor->y;
    phasor->x = x * phasor->turn_x - y * phasor->turn_y;
    phasor->y = x * phasor->turn_y + y * phasor->turn_x;
    return y;
}

static void press_next_key(Dialer *dialer, const Timing *timing)
{
    char digit = dialer->queue[dialer->first];
    dialer->first = (dialer->first + 1) % kdspDTMFMaxDigits;
    dialer->waiting--;

    const char *key = key_find(digit);
    dialer->at = 0;
    dialer->edge = (size_t)(EDGE_SECONDS * timing->rate);
    dialer->tone = key ? timing->tone : 0;
    dialer->whole = key_duration(digit, timing);
    if (key) {
        dialer->row = phasor_start(row_hz[(key - keypad) / 4], timing->rate);
        dialer->column = phasor_start(column_hz[(key - keypad) % 4], timing->rate);
    }
}

/* An S-shaped fade at each end keeps the key from clicking. */
static double envelope(const Dialer *dialer)
{
    size_t left = dialer->tone - dialer->at;
    size_t inside = dialer->at < left ? dialer->at : left;
    if (inside >= dialer->edge)
        return 1;
    double x = (double)inside / (double)dialer->edge;
    return x * x * (3 - 2 * x);
}

/* Each of the two tones peaks at 1. */
static void dialer_render(Dialer *dialer, const Timing *timing, float *out, size_t length)
{
    memset(out, 0, length * sizeof *out);
    for (size_t i = 0; i < length && dialer_is_busy(dialer); i++, dialer->at++) {
        if (dialer->at == dialer->whole)
            press_next_key(dialer, timing);
        if (dialer->at < dialer->tone) {
            double pair = phasor_next(&dialer->row) + phasor_next(&dialer->column);
            out[i] = (float)(envelope(dialer) * pair);
        }
    }
}

/* ---- The module ---- */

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
    control_follow(&encoder->peak, plan->peak, frame);
    for (size_t i = 0; i < length; i++)
        first[i] *= (float)ramp_next(&encoder->peak);
    for (size_t c = 1; c < GetSectionChannels(frame, OUT); c++)
        memcpy(GetChannelAddress(frame, OUT, c), first, length * sizeof *first);
}

static void run(DSPFrame *frame)
{
    Encoder *encoder = frame->instance;
    const Design *plan = frame->design;

    if (frame->restart)
        *encoder = (Encoder){0};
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
