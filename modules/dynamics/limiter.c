/* Each sample is given its ceiling as it comes in, and the two go through the delay together. The
 * gain alone keeps a sample within a rounding error of its ceiling, and `confine` takes that off.
 */
#include "sidechain.h"

#include <sys/param.h>

/* ---- Looking ahead ---- */

#define UNITY (INT64_C(1) << 38)

enum {
    LOOKAHEAD_MAX_LENGTH = 8000 /* keeps the sums within 63 bits */
};

typedef struct Dip {
    double gain;
    uint64_t time;
} Dip;

/* The gains below 1 that may yet be the window's lowest: a ring, oldest and lowest first. */
typedef struct Dips {
    Dip *items;
    size_t mask; /* the ring's size, a power of two, less one */
    size_t first, end;
} Dips;

/* In integers, so that it never drifts and comes back to exactly 0. */
typedef struct MovingSum {
    int64_t *terms;
    size_t length, next;
    int64_t total;
} MovingSum;

/* Turns the gain that each sample can bear into a smooth gain that is never above it, `length`
 * samples later.
 *
 * The lowest gain of the last length + 1 samples is held, recovers at the pace of the release, and
 * goes through two moving averages that together span those same samples. Every value in the
 * average was therefore held with the delayed sample in view. */
typedef struct Lookahead {
    size_t length;
    uint64_t time;
    Dips dips;
    double envelope;
    MovingSum sums[2]; /* of how far the gain is below 1 */
} Lookahead;

static bool lookahead_set_up(Lookahead *lookahead, DSPSetup *setup, size_t length)
{
    size_t ring = 1;
    while (ring < length + 2)
        ring *= 2;
    Dip *dips = DSPAllocate(setup, ring * sizeof *dips);
    int64_t *terms = DSPAllocate(setup, (length + 2) * sizeof *terms);
    if (!dips || !terms)
        return false;

    size_t half = length / 2 + 1;
    *lookahead = (Lookahead){
        .length = length,
        .dips = {.items = dips, .mask = ring - 1},
        .sums = {{.terms = terms, .length = half},
                 {.terms = terms + half, .length = length + 2 - half}},
    };
    return true;
}

/* Also needed before the first use. */
static void lookahead_clear(Lookahead *lookahead)
{
    lookahead->dips.first = lookahead->dips.end = 0;
    lookahead->envelope = 1;
    for (size_t k = 0; k < 2; k++) {
        MovingSum *sum = &lookahead->sums[k];
        memset(sum->terms, 0, sum->length * sizeof *sum->terms);
        sum->next = 0;
        sum->total = 0;
    }
}

static void dips_add(Dips *dips, Dip dip)
{
    while (dips->end != dips->first && dips->items[(dips->end - 1) & dips->mask].gain >= dip.gain)
        dips->end--;
    dips->items[dips->end++ & dips->mask] = dip;
}

/* To be called for every sample, since it lets only one dip expire. */
static double dips_lowest(Dips *dips, uint64_t now, size_t length)
{
    if (dips->first == dips->end)
        return 1;
    const Dip *lowest = &dips->items[dips->first & dips->mask];
    if (now - lowest->time == length)
        dips->first++;
    return lowest->gain;
}

static int64_t sum_add(MovingSum *sum, int64_t term)
{
    sum->total += term - sum->terms[sum->next];
    sum->terms[sum->next] = term;
    sum->next = sum->next + 1 == sum->length ? 0 : sum->next + 1;
    return sum->total;
}

/* Gives the gains for the samples that came `length` before these. */
static void lookahead_run(Lookahead *lookahead, const float *peaks, const float *ceilings,
                          double release_pace, float *gains, size_t count)
{
    Lookahead own = *lookahead; /* a copy can stay in registers */
    int64_t whole = UNITY * (int64_t)(own.sums[0].length * own.sums[1].length);
    double scale = 1 / (double)whole;

    for (size_t i = 0; i < count; i++, own.time++) {
        if (peaks[i] > ceilings[i])
            dips_add(&own.dips, (Dip){(double)ceilings[i] / peaks[i], own.time});
        double held = dips_lowest(&own.dips, own.time, own.length);
        double released = (1 - release_pace) * own.envelope + release_pace * held;
        own.envelope = held < released ? held : released;

        int64_t shortfall = UNITY - (int64_t)(own.envelope * (double)UNITY);
        int64_t total = sum_add(&own.sums[1], sum_add(&own.sums[0], shortfall));
        gains[i] = (float)((double)(whole - total) * scale);
    }
    *lookahead = own;
}

/* ---- The module ---- */

typedef struct Settings {
    double ceiling_db, lookahead_ms, release_ms;
} Settings;

typedef struct Design {
    float ceiling;
    double release_pace;
} Design;

typedef struct Limiter {
    Lookahead lookahead;
    Ramp ceiling;
    size_t stale;      /* samples still in the delay from before a restart */
    size_t ring, next; /* the size of each delay line, and where it is written next */
    float lines[];     /* the ceilings', then each channel's */
} Limiter;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    size_t length = (size_t)lround(settings->lookahead_ms * setup->rate / 1000);
    if (length > LOOKAHEAD_MAX_LENGTH)
        return DSPRefuse(setup, "lookahead_ms", "at %g Hz that is more than %d samples",
                         setup->rate, LOOKAHEAD_MAX_LENGTH);
    size_t ring = length + SPAN_LENGTH;
    Limiter *limiter =
        DSPAllocate(setup, sizeof *limiter + (1 + setup->channels) * ring * sizeof(float));
    if (!limiter)
        return false;
    limiter->ring = ring;
    setup->instance = limiter;
    return lookahead_set_up(&limiter->lookahead, setup, length);
}

static float round_down(double value)
{
    float nearest = (float)value;
    return nearest > value ? nextafterf(nearest, 0) : nearest;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Limiter *limiter = setup->instance;
    Design *made = DSPAllocate(setup, sizeof *made);
    if (!made)
        return false;
    made->ceiling = round_down(pow(10, settings->ceiling_db / 20));
    made->release_pace = control_pace(settings->release_ms, setup->rate);
    setup->design = made;
    setup->latency = (uint32_t)limiter->lookahead.length;

    const double gain_ns = 30; /* for each sample */
    const double dip_ns = 1.5; /* one peak can displace a whole window of dips */
    setup->gpb_ns += gain_ns * setup->scale + dip_ns * setup->latency;
    return true;
}

/* `out` may be `in`. */
static void delay(Limiter *limiter, size_t index, const float *in, float *out, size_t count)
{
    float *line = limiter->lines + index * limiter->ring;
    size_t fits = MIN(count, limiter->ring - limiter->next);
    memcpy(line + limiter->next, in, fits * sizeof *line);
    memcpy(line, in + fits, (count - fits) * sizeof *line);

    size_t oldest = (limiter->next + SPAN_LENGTH) % limiter->ring;
    fits = MIN(count, limiter->ring - oldest);
    memcpy(out, line + oldest, fits * sizeof *line);
    memcpy(out + fits, line, (count - fits) * sizeof *line);
}

typedef union Word {
    float value;
    int32_t bits;
} Word;

/* Works on the bits, because arithmetic would flush a denormal that should pass unchanged. Its bits
 * are put back into the product: given a choice between the two, clang multiplies by 1 instead. */
static float confine(float sample, float gain, float ceiling)
{
    int32_t untouched = -(int32_t)(gain == 1);
    int32_t bits = (Word){sample * gain}.bits | ((Word){sample}.bits & untouched);
    int32_t magnitude = bits & INT32_MAX;
    int32_t most = (Word){ceiling}.bits;
    int32_t is_number = -(int32_t)(magnitude <= (Word){INFINITY}.bits);
    int32_t confined = (bits & INT32_MIN) | (magnitude < most ? magnitude : most);
    return (Word){.bits = confined & is_number}.value;
}

static void limit(const DSPFrame *frame, Limiter *limiter, Span span)
{
    const Design *rules = frame->design;
    float peaks[SPAN_LENGTH];
    float ceilings[SPAN_LENGTH];
    float gains[SPAN_LENGTH];
    size_t stale = MIN(limiter->stale, span.length);

    sidechain_listen(frame, span, peaks);
    control_draw(&limiter->ceiling, ceilings, span.length);
    lookahead_run(&limiter->lookahead, peaks, ceilings, rules->release_pace, gains, span.length);
    delay(limiter, 0, ceilings, ceilings, span.length);

    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        float *out = channel_from(frame, OUT, c, span.start);
        delay(limiter, 1 + c, channel_from(frame, IN, c, span.start), out, span.length);
        memset(out, 0, stale * sizeof *out);
        for (size_t i = stale; i < span.length; i++)
            out[i] = confine(out[i], gains[i], ceilings[i]);
    }
    limiter->stale -= stale;
    limiter->next = (limiter->next + span.length) % limiter->ring;
}

static void run(DSPFrame *frame)
{
    Limiter *limiter = frame->instance;
    const Design *rules = frame->design;

    if (frame->restart) {
        lookahead_clear(&limiter->lookahead);
        limiter->stale = limiter->lookahead.length;
    }
    control_follow(&limiter->ceiling, rules->ceiling, frame);
    for (size_t start = 0; start < GetSectionSize(frame, OUT); start += SPAN_LENGTH)
        limit(frame, limiter, span_at(frame, start));
}

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, ceiling_db, "dB", -60, 24, -1, "Level that no sample passes"),
    DSP_NUMBER(Settings, lookahead_ms, "ms", 0.1, 20, 5,
               "Time over which the gain falls before a peak; also the latency",
               .flags = kdspFixedParameter),
    DSP_NUMBER(Settings, release_ms, "ms", 1, 5000, 50, "Time constant of the recovery",
               .flags = kdspLogarithmicParameter),
    DSP_END,
};

DSP_MODULE(
        .name = "limiter", .summary = "Keeps every sample under a ceiling, by looking ahead",
        .details =
            "One gain serves all channels. No output sample is above the ceiling, whatever the "
            "input and from the first frame on; NaN and infinity become silence. Peaks between "
            "samples are not measured. Sound that stays at or under the ceiling is only delayed, "
            "bit for bit, and that holds again 18 release times plus the latency after a peak has "
            "entered. A new ceiling ramps in: it binds every sample that enters 20 ms or more "
            "after the start of the frame that takes the change, and so the output from 20 ms plus "
            "the latency on. Until then the ceiling lies between the old and the new.",
        .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
        .frame_ns = 5000, .sample_ns = 2, .setup = set_up, .design = design, .run = run);
