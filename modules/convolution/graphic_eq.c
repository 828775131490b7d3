#include "common/sections.h"
#include "segments.h"

#include <math.h>
#include <stdlib.h>

#define LOWEST_HZ 20.0
#define AIM_DB 0.1
#define PROMISE_DB 0.2

enum {
    MAX_POINTS = 4096,
    MIN_TAPS = 256,
};

/* ---- The minimum-phase FIR that has given gains ---- */

/* Gains in decibels, at `steps` + 1 even places from 0 to half the rate. */
typedef struct Gains {
    const float *db;
    size_t steps;         /* a power of two */
    size_t first_checked; /* the fit is judged from this place up */
} Gains;

typedef struct Misfit {
    double db;
    size_t place;
} Misfit;

/* A real transform, in both directions. The way back scales by `length`. */
typedef struct Fourier {
    size_t length;
    float *samples;
    fftwf_complex *bins;
    fftwf_plan forward, back;
} Fourier;

static bool fourier_init(Fourier *fourier, size_t length)
{
    *fourier = (Fourier){.length = length,
                         .samples = fftwf_alloc_real(length),
                         .bins = fftwf_alloc_complex(length / 2 + 1)};
    if (!fourier->samples || !fourier->bins)
        return false;
    int n = (int)length;
    fourier->forward = fftwf_plan_dft_r2c_1d(n, fourier->samples, fourier->bins, FFTW_ESTIMATE);
    fourier->back = fftwf_plan_dft_c2r_1d(n, fourier->bins, fourier->samples, FFTW_ESTIMATE);
    return true;
}

static void fourier_end(Fourier *fourier)
{
    fftwf_destroy_plan(fourier->forward);
    fftwf_destroy_plan(fourier->back);
    fftwf_free(fourier->samples);
    fftwf_free(fourier->bins);
}

/* Leaves the whole response in the samples. Its cepstrum is that of the gains, made causal. */
static void find_response(const Fourier *fourier, Gains gains)
{
    float scale = 1 / (float)fourier->length;
    for (size_t k = 0; k <= gains.steps; k++) {
        fourier->bins[k][0] = gains.db[k] * (float)(M_LN10 / 20) * scale;
        fourier->bins[k][1] = 0;
    }
    fftwf_execute(fourier->back);
    for (size_t i = 1; i < gains.steps; i++) {
        fourier->samples[i] *= 2;
        fourier->samples[fourier->length - i] = 0;
    }
    fftwf_execute(fourier->forward);
    for (size_t k = 0; k <= gains.steps; k++) {
        float size = expf(fourier->bins[k][0]) * scale;
        float phase = fourier->bins[k][1];
        fourier->bins[k][0] = size * cosf(phase);
        fourier->bins[k][1] = size * sinf(phase);
    }
    fftwf_execute(fourier->back);
}

/* Fades out the second half of the taps. `out` may be `whole`. */
static void shorten(float *out, const float *whole, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        double faded = fmax(2 * (double)i / (double)length - 1, 0);
        out[i] = whole[i] * (float)(0.5 + 0.5 * cos(M_PI * faded));
    }
}

static Misfit measure(const Fourier *fourier, Gains gains, const float *whole, size_t length)
{
    memset(fourier->samples, 0, fourier->length * sizeof(float));
    shorten(fourier->samples, whole, length);
    fftwf_execute(fourier->forward);
    Misfit worst = {0};
    for (size_t k = gains.first_checked; k <= gains.steps; k++) {
        const float *bin = fourier->bins[k];
        float error = fabsf(10 * log10f(bin[0] * bin[0] + bin[1] * bin[1]) - gains.db[k]);
        if (error > worst.db)
            worst = (Misfit){error, k};
    }
    return worst;
}

/* Gives the shortest response that is within AIM_DB, or else one of `steps` / 2 taps, and
 * says where it fits worst. False if memory ran out. */
static bool minimum_phase_design(Gains gains, Response *response, Misfit *misfit)
{
    size_t max_taps = gains.steps / 2;
    Fourier fourier;
    float *taps = fourier_init(&fourier, 2 * gains.steps) ? calloc(max_taps, sizeof *taps) : NULL;
    if (taps) {
        find_response(&fourier, gains);
        memcpy(taps, fourier.samples, max_taps * sizeof *taps);
        size_t length = MIN_TAPS;
        while ((*misfit = measure(&fourier, gains, taps, length)).db > AIM_DB && length < max_taps)
            length *= 2;
        shorten(taps, taps, length);
        *response = (Response){.taps = taps, .paths = 1, .length = length};
    }
    fourier_end(&fourier);
    return taps != NULL;
}

/* ---- The curve ---- */

typedef struct Point {
    double freq, db;
} Point;

typedef struct Settings {
    DSPList points;
    double db;
    DSPList channels;
} Settings;

/* A second or more, which tells apart the lowest bands of a third-octave equaliser. */
static size_t max_taps(double rate)
{
    size_t taps = 1024;
    while ((double)taps < rate)
        taps *= 2;
    return taps;
}

static bool set_up(DSPSetup *setup)
{
    setup->separable = true;
    return convolver_set_up(setup, max_taps(setup->rate));
}

/* Points at one frequency keep their order, and so make a step. */
static void sort_points(Point *sorted, const Point *points, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t place = i;
        for (; place > 0 && sorted[place - 1].freq > points[i].freq; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = points[i];
    }
}

static double between(Point low, Point high, double freq)
{
    return low.db + (high.db - low.db) * log(freq / low.freq) / log(high.freq / low.freq);
}

static void draw_curve(float *db, size_t steps, double step_hz, const Point *points, size_t count)
{
    size_t above = 0;
    for (size_t k = 0; k <= steps; k++) {
        double freq = (double)k * step_hz;
        while (above < count && points[above].freq <= freq)
            above++;
        if (above == 0 || above == count)
            db[k] = (float)points[above ? above - 1 : 0].db;
        else
            db[k] = (float)between(points[above - 1], points[above], freq);
    }
}

static bool fit_points(DSPSetup *setup, DSPList points, Response *response)
{
    size_t steps = 2 * max_taps(setup->rate);
    double step_hz = setup->rate / 2 / (double)steps;
    Point *sorted = calloc(points.count, sizeof *sorted);
    float *db = calloc(steps + 1, sizeof *db);
    Misfit misfit = {0};
    bool fitted = sorted && db;
    if (fitted) {
        sort_points(sorted, points.items, points.count);
        draw_curve(db, steps, step_hz, sorted, points.count);
        Gains gains = {db, steps, (size_t)(LOWEST_HZ / step_hz)};
        fitted = minimum_phase_design(gains, response, &misfit);
    }
    free(sorted);
    free(db);
    if (misfit.db > PROMISE_DB)
        DSPWarn(setup, "the curve is too steep near %.0f Hz, and is missed by up to %.0f dB there",
                (double)misfit.place * step_hz, ceil(misfit.db));
    return fitted;
}

static bool choose_channels(DSPSetup *setup, DSPList list, bool chosen[kdspMaxChannels])
{
    const double *numbers = list.items;
    for (size_t i = 0; i < list.count; i++) {
        if (numbers[i] != floor(numbers[i]))
            return DSPRefuse(setup, "channels", "%g is not a whole number", numbers[i]);
        if (numbers[i] >= channels_in_all(setup))
            DSPWarn(setup, "there is no channel %g to filter: the last is %u", numbers[i],
                    channels_in_all(setup) - 1);
        chosen[(size_t)numbers[i]] = true;
    }
    return true;
}

/* Each channel gets a path: the curve with its gain, or else a unit impulse. */
static bool design_for_some(DSPSetup *setup, const Response *curve)
{
    const Settings *settings = setup->settings;
    bool chosen[kdspMaxChannels] = {0};
    if (!choose_channels(setup, settings->channels, chosen))
        return false;
    Response response = {.paths = channels_in_all(setup), .length = curve->length};
    response.taps = calloc(response.paths * response.length, sizeof *response.taps);
    if (!response.taps)
        return DSPRefuse(setup, "channels", "there is not enough memory for their filters");
    double gain = pow(10, settings->db / 20);
    for (size_t c = 0; c < response.paths; c++) {
        float *path = response.taps + c * response.length;
        path[0] = 1;
        for (size_t i = 0; chosen[c] && i < response.length; i++)
            path[i] = (float)(gain * curve->taps[i]);
    }
    bool designed = convolver_design(setup, &response, 0);
    free(response.taps);
    return designed;
}

static bool design_curve(DSPSetup *setup, const Response *curve)
{
    const Settings *settings = setup->settings;
    return settings->channels.count ? design_for_some(setup, curve)
                                    : convolver_design(setup, curve, settings->db);
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    if (settings->points.count == 0)
        return design_curve(setup, &(Response){.taps = (float[]){1}, .paths = 1, .length = 1});
    Response response;
    if (!fit_points(setup, settings->points, &response))
        return DSPRefuse(setup, "points", "there is not enough memory to design the filter");
    bool designed = design_curve(setup, &response);
    free(response.taps);
    return designed;
}

static const DSPParameterDescriptor point_fields[] = {
    DSP_NUMBER(Point, freq, "Hz", 1, 384000, 1000, "Frequency", .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Point, db, "dB", -120, 60, 0, "Gain at that frequency"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_LIST(Settings, points, Point, point_fields, MAX_POINTS, "The curve, in any order"),
    DSP_NUMBER(Settings, db, "dB", -144, 60, 0, "Gain added to the whole curve"),
    DSP_NUMBERS(Settings, channels, NULL, 0, kdspMaxChannels - 1, kdspMaxChannels,
                "The channels to filter, numbered from 0; empty is all"),
    DSP_END,
};

DSP_MODULE(.name = "graphic_eq", .summary = "An equaliser that follows a curve through points",
           .details = "The gain runs straight from point to point over log frequency, and is held "
                      "past both ends. The filter is a minimum-phase FIR with no latency, as long "
                      "as it must be to stay within 0.2 dB of the curve from 20 Hz up. It warns of "
                      "a curve that is too steep for that. A new curve fades in over 20 ms.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .setup = set_up, .design = design, .run = convolver_run, .teardown = convolver_teardown);
