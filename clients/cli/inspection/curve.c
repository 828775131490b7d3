#include "curve.h"

#include "spectrum.h"

#include <math.h>
#include <stdlib.h>

enum {
    COLUMNS_AN_OCTAVE = 96,
    MOST_OCTAVES = 15,
    POINTS_A_COLUMN = 3,
    MOST_POINTS = MOST_OCTAVES * COLUMNS_AN_OCTAVE * POINTS_A_COLUMN,
};

_Static_assert(LOWEST_HZ << MOST_OCTAVES > kdspMaxRate / 2, "every rate's points fit");

static const double least_relief_db = 0.005;
static const double fastest_turn = 150; /* degrees in a column */

typedef struct Tracer {
    const Spectrum *spectrum;
    Curve *curve;
    size_t bin; /* of the last point */
} Tracer;

static double angle_in_degrees(double complex value)
{
    return carg(value) * 180 / M_PI;
}

static void tracer_add(Tracer *tracer, size_t bin)
{
    const Spectrum *spectrum = tracer->spectrum;
    Point point = {.hz = (double)bin * spectrum->spacing,
                   .db = spectrum_db(spectrum, bin),
                   .degrees = angle_in_degrees(spectrum->bins[bin])};
    /* Rounding must not throw an inverted signal from one edge of the chart to the other. */
    if (point.degrees < -179.99)
        point.degrees = 180;
    for (; tracer->bin < bin; tracer->bin++)
        point.turn +=
            angle_in_degrees(spectrum->bins[tracer->bin + 1] * conj(spectrum->bins[tracer->bin]));
    tracer->curve->points[tracer->curve->count++] = point;
}

static bool bin_stands_out(const Spectrum *spectrum, size_t bin, size_t left, size_t right)
{
    double db = spectrum_db(spectrum, bin);
    return fabs(db - spectrum_db(spectrum, left)) > least_relief_db &&
           fabs(db - spectrum_db(spectrum, right)) > least_relief_db;
}

static void points_judge_phase(Point *points, size_t count)
{
    double turn = 0;
    for (size_t i = 0; i < count; i++)
        turn += points[i].turn;
    for (size_t i = 0; i < count; i++)
        points[i].blurred = fmax(fabs(turn), fabs(points[i].turn)) > fastest_turn;
}

/* A column gives its right edge, after any peak and any dip that lie inside it. */
static void tracer_cross_column(Tracer *tracer, size_t right)
{
    size_t left = tracer->bin;
    size_t before = tracer->curve->count;
    Extremes extremes = spectrum_extremes(tracer->spectrum, left, right);
    bool rises = extremes.lowest < extremes.highest;
    size_t sooner = rises ? extremes.lowest : extremes.highest;
    size_t later = rises ? extremes.highest : extremes.lowest;
    if (bin_stands_out(tracer->spectrum, sooner, left, right))
        tracer_add(tracer, sooner);
    if (bin_stands_out(tracer->spectrum, later, left, right))
        tracer_add(tracer, later);
    tracer_add(tracer, right);
    points_judge_phase(tracer->curve->points + before, tracer->curve->count - before);
}

static void curve_trace(Curve *curve, const Spectrum *spectrum)
{
    curve->points = memory_require(calloc(MOST_POINTS, sizeof *curve->points));
    Tracer tracer = {spectrum, curve, spectrum->first};
    tracer_add(&tracer, spectrum->first);
    for (int column = 1; tracer.bin < spectrum->last; column++) {
        double edge =
            round(LOWEST_HZ * exp2((double)column / COLUMNS_AN_OCTAVE) / spectrum->spacing);
        size_t right = (size_t)fmin(edge, (double)spectrum->last);
        if (right > tracer.bin)
            tracer_cross_column(&tracer, right);
    }
}

void curves_trace(Curves *curves, const Take *response, const Analyser *analyser)
{
    Spectrum spectrum = spectrum_open(response, analyser->rate);
    size_t places[kdspMaxChannels] = {0}; /* of each channel's curve */
    for (uint32_t channel = 0; channel < response->channels; channel++) {
        uint32_t twin = take_first_twin(response, channel);
        places[channel] = twin == channel ? curves->count++ : places[twin];
        Curve *curve = &curves->items[places[channel]];
        curve->channels |= UINT64_C(1) << channel;
        if (twin == channel && !take_channel_is_silent(response, channel)) {
            spectrum_fill(&spectrum, response, channel, analyser->latency);
            curve_trace(curve, &spectrum);
        }
    }
    spectrum_close(&spectrum);
}

void curves_free(Curves *curves)
{
    for (size_t i = 0; i < curves->count; i++)
        free(curves->items[i].points);
}
