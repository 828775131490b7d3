#include "headroom.h"

#include "spectrum.h"

#include <math.h>
#include <stdlib.h>

enum {
    GENERATOR_SECONDS = 10,
    SWEEP_SECONDS = 4,
    FLAT_TEST_HZ = 1000,
};

static const double tolerance_db = 0.01;
static const double dynamics_db = 0.1; /* a level this far from the gain shows that it varies */
const Peak no_peak = {.db = -INFINITY};

/* A sine that is left to settle, and is then heard for `length`, while it may glide upwards. */
typedef struct Sine {
    double amplitude, hz;
    double phase; /* when it has settled */
    size_t settle, length;
    double octaves;
    uint32_t opposed;
} Sine;

/* Where one output's gain is greatest, and the sine that tries it. */
typedef struct Suspect {
    Peak gain;
    Sine sine;
} Suspect;

/* Of peaks that differ only by rounding, the first stands. */
static bool peak_raise(Peak *peak, Peak other)
{
    bool higher = other.db > peak->db + tolerance_db / 10;
    if (higher)
        *peak = other;
    return higher;
}

static double sine_hz_at(const Sine *sine, double index)
{
    double progress = fmax(index - (double)sine->settle, 0) / (double)sine->length;
    return sine->hz * exp2(sine->octaves * fmin(progress, 1));
}

/* `start` is the time of the block that the analyser holds. */
static void sine_listen(const Sine *sine, const Analyser *analyser, size_t start, Peak *level)
{
    size_t settled = start < sine->settle ? sine->settle - start : 0;
    for (uint32_t channel = 0; channel < analyser->outputs && settled < analyser->block;
         channel++) {
        const float *samples = analyser->output + channel;
        size_t loudest = settled;
        for (size_t i = settled; i < analyser->block; i++)
            if (fabsf(samples[i * analyser->outputs]) > fabsf(samples[loudest * analyser->outputs]))
                loudest = i;
        double hz = sine_hz_at(sine, (double)(start + loudest) - (double)analyser->latency);
        double db = decibels(fabsf(samples[loudest * analyser->outputs]));
        peak_raise(level, (Peak){db, hz, channel, sine->opposed});
    }
}

static Status sine_play(const Sine *sine, Analyser *analyser, Peak *level)
{
    double radians_a_hertz = 2 * M_PI / analyser->rate;
    double phase = sine->phase - radians_a_hertz * sine->hz * (double)sine->settle;
    *level = no_peak;
    Status status = analyser_restart(analyser);
    for (size_t start = 0; !status && start < sine->settle + sine->length;
         start += analyser->block) {
        for (size_t i = 0; i < analyser->block; i++) {
            analyser_put(analyser, i, sine->amplitude * cos(phase), sine->opposed);
            phase += radians_a_hertz * sine_hz_at(sine, (double)(start + i));
        }
        status = analyser_step(analyser);
        sine_listen(sine, analyser, start, level);
    }
    return status;
}

/* The sine's phase puts a crest of the output on a sample, and not between two. */
static Suspect suspect_in(const Spectrum *spectrum, const Take *response, const Analyser *analyser)
{
    Extremes extremes = spectrum_extremes(spectrum, spectrum->first, spectrum->last);
    double db = spectrum_db(spectrum, extremes.highest);
    bool flat = db - spectrum_db(spectrum, extremes.lowest) < tolerance_db;
    size_t bin = flat ? (size_t)(FLAT_TEST_HZ / spectrum->spacing) : extremes.highest;
    Sine sine = {.amplitude = 1,
                 .hz = (double)bin * spectrum->spacing,
                 .phase = -carg(spectrum->bins[bin]),
                 .settle = response->ring + analyser->rate / 4,
                 .length = analyser->rate / LOWEST_HZ};
    return (Suspect){{.db = db, .hz = flat ? 0 : sine.hz}, sine};
}

static void suspects_update(Suspect *suspects, const Take *response, const Analyser *analyser,
                            uint32_t opposed)
{
    Spectrum spectrum = spectrum_open(response, analyser->rate);
    for (uint32_t channel = 0; channel < response->channels; channel++) {
        if (take_first_twin(response, channel) != channel ||
            take_channel_is_silent(response, channel))
            continue;
        spectrum_fill(&spectrum, response, channel, 0);
        Suspect found = suspect_in(&spectrum, response, analyser);
        found.gain.channel = channel;
        found.gain.opposed = found.sine.opposed = opposed;
        if (peak_raise(&suspects[channel].gain, found.gain))
            suspects[channel].sine = found.sine;
    }
    spectrum_close(&spectrum);
}

/* The inputs are tried in phase, and then so that every pair of them has been opposed once. */
static Status suspects_find(Suspect *suspects, Analyser *analyser, const Take *idle)
{
    Status status = STATUS_DONE;
    for (uint32_t channel = 0; channel < kdspMaxChannels; channel++)
        suspects[channel] = (Suspect){.gain = no_peak};
    for (uint32_t opposed = 0; !status && opposed < analyser->inputs;
         opposed = opposed ? 2 * opposed : 1) {
        Take response;
        status = take_impulse(&response, analyser, idle, opposed);
        if (!status && !opposed)
            take_warn_if_cut(&response, analyser);
        if (!status)
            suspects_update(suspects, &response, analyser, opposed);
        free(response.samples);
    }
    return status;
}

/* A channel that repeats an earlier one but for its polarity has nothing new to show. */
static bool suspect_is_new(const Suspect *suspects, uint32_t channel)
{
    const Suspect *suspect = &suspects[channel];
    for (const Suspect *other = suspects; other < suspect; other++)
        if (other->gain.db == suspect->gain.db && other->sine.hz == suspect->sine.hz)
            return false;
    return suspect->sine.amplitude > 0;
}

static Status suspects_try(const Suspect *suspects, Analyser *analyser, Headroom *headroom)
{
    Status status = STATUS_DONE;
    for (uint32_t channel = 0; !status && channel < analyser->outputs; channel++) {
        if (!suspect_is_new(suspects, channel))
            continue;
        Peak level;
        status = sine_play(&suspects[channel].sine, analyser, &level);
        if (level.channel == channel)
            level.hz = suspects[channel].gain.hz;
        peak_raise(&headroom->gain, suspects[channel].gain);
        peak_raise(&headroom->level, level);
    }
    return status;
}

/* Where dynamics hold the greatest gain down, a filter after them may make another frequency the
 * loudest. */
static Status dynamics_sweep(Sine sine, Analyser *analyser, Headroom *headroom)
{
    Peak level;
    sine.hz = LOWEST_HZ;
    sine.octaves = log2(analyser->rate / 2.0 / LOWEST_HZ);
    sine.length = (size_t)SWEEP_SECONDS * analyser->rate;
    Status status = sine_play(&sine, analyser, &level);
    if (level.db > headroom->level.db + dynamics_db)
        headroom->level = level;
    return status;
}

static Status generator_hear(Analyser *analyser, Headroom *headroom)
{
    Sine silence = {.length = analyser->patience + (size_t)GENERATOR_SECONDS * analyser->rate};
    Status status = sine_play(&silence, analyser, &headroom->own);
    headroom->level = headroom->own;
    return status;
}

Status headroom_measure(Headroom *headroom, Analyser *analyser)
{
    Take idle;
    Suspect suspects[kdspMaxChannels];
    Status status = take_silence(&idle, analyser);
    if (!status && take_is_noisy(&idle))
        status = generator_hear(analyser, headroom);
    if (!status)
        status = suspects_find(suspects, analyser, &idle);
    if (!status)
        status = suspects_try(suspects, analyser, headroom);
    if (!status && isfinite(headroom->gain.db) &&
        fabs(headroom->level.db - headroom->gain.db) > dynamics_db)
        status = dynamics_sweep(suspects[headroom->gain.channel].sine, analyser, headroom);
    free(idle.samples);
    return status;
}

bool peak_clips(const Peak *peak)
{
    return peak->db > tolerance_db;
}

static double peak_factor(const Peak *peak)
{
    return pow(10, peak->db / 20);
}

/* Dynamics give back what a gain before them takes, so the cure has to cover the gain of quiet
 * sound. It must also leave room for what the task adds. */
double headroom_cure_db(const Headroom *headroom)
{
    double own = peak_factor(&headroom->own);
    double passed = fmax(peak_factor(&headroom->gain), peak_factor(&headroom->level) - own);
    double excess_db =
        peak_clips(&headroom->own) ? headroom->own.db : decibels(passed) - decibels(1 - own);
    return -ceil((excess_db - tolerance_db / 2) * 10) / 10;
}
