#include "reference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double random_between(double low, double high)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(state >> 11) * 0x1p-53;
}

static void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

Signal signal_silence(size_t channels, size_t length)
{
    return (Signal){channels, length, zeroed(channels * length, sizeof(float))};
}

Signal signal_noise(size_t channels, size_t length)
{
    Signal signal = signal_silence(channels, length);
    for (size_t i = 0; i < channels * length; i++)
        signal.samples[i] = (float)random_between(-0.5, 0.5);
    return signal;
}

Signal signal_sine(size_t channels, size_t length, double freq, double db)
{
    Signal signal = signal_silence(channels, length);
    for (size_t i = 0; i < channels * length; i++) {
        double seconds = (double)(i % length) / RIG_RATE;
        signal.samples[i] = (float)(from_db(db) * sin(2 * M_PI * freq * seconds));
    }
    return signal;
}

Signal signal_copy(Signal signal)
{
    Signal copy = signal_silence(signal.channels, signal.length);
    memcpy(copy.samples, signal.samples, signal.channels * signal.length * sizeof(float));
    return copy;
}

void signal_free(Signal signal)
{
    free(signal.samples);
}

bool signal_same_bits(Signal a, Signal b)
{
    const void *a_bits = a.samples;
    const void *b_bits = b.samples;
    return memcmp(a_bits, b_bits, a.channels * a.length * sizeof(float)) == 0;
}

double from_db(double db)
{
    return pow(10, db / 20);
}

double to_db(double ratio)
{
    return 20 * log10(ratio);
}

typedef struct Quadratic {
    double s2, s1, s0;
} Quadratic;

/* Substitutes s = k (1 - 1/z) / (1 + 1/z), and multiplies by (1 + 1/z) to the filter's order. */
static Quadratic bilinear(Quadratic p, double k, int order)
{
    if (order == 0)
        return (Quadratic){p.s0, 0, 0};
    if (order == 1)
        return (Quadratic){p.s0 + p.s1 * k, p.s0 - p.s1 * k, 0};
    return (Quadratic){p.s2 * k * k + p.s1 * k + p.s0, 2 * (p.s0 - p.s2 * k * k),
                       p.s2 * k * k - p.s1 * k + p.s0};
}

Coefficients reference_design(const Band *band)
{
    double A = from_db(band->db / 2);
    double d = 1 / band->q;
    double shelf = sqrt(A) * d;
    const Quadratic prototypes[BAND_TYPES][2] = {
        [BAND_PEAK] = {{1, d * A, 1}, {1, d / A, 1}},
        [BAND_LOWSHELF] = {{A, A * shelf, A * A}, {A, shelf, 1}},
        [BAND_HIGHSHELF] = {{A * A, A * shelf, A}, {1, shelf, A}},
        [BAND_LOWPASS] = {{0, 0, 1}, {1, d, 1}},
        [BAND_HIGHPASS] = {{1, 0, 0}, {1, d, 1}},
        [BAND_BANDPASS] = {{0, d, 0}, {1, d, 1}},
        [BAND_NOTCH] = {{1, 0, 1}, {1, d, 1}},
        [BAND_ALLPASS] = {{1, -d, 1}, {1, d, 1}},
        [BAND_LOWPASS1] = {{0, 0, 1}, {0, 1, 1}},
        [BAND_HIGHPASS1] = {{0, 1, 0}, {0, 1, 1}},
        [BAND_LOWSHELF1] = {{0, 1, A}, {0, 1, 1 / A}},
        [BAND_HIGHSHELF1] = {{0, A, 1}, {0, 1 / A, 1}},
        [BAND_ALLPASS1] = {{0, -1, 1}, {0, 1, 1}},
        [BAND_GAIN] = {{0, 0, A * A}, {0, 0, 1}},
    };
    double k = 1 / tan(M_PI * band->freq / RIG_RATE);
    Quadratic poles = prototypes[band->type][1];
    int order = (poles.s2 != 0) + (poles.s1 != 0);
    Quadratic b = bilinear(prototypes[band->type][0], k, order);
    Quadratic a = bilinear(poles, k, order);
    return (Coefficients){b.s2 / a.s2, b.s1 / a.s2, b.s0 / a.s2, a.s1 / a.s2, a.s0 / a.s2};
}

void reference_filter(Coefficients section, double *samples, size_t length)
{
    double x[3] = {0};
    double y[3] = {0};
    for (size_t i = 0; i < length; i++) {
        x[2] = x[1];
        x[1] = x[0];
        x[0] = samples[i];
        y[2] = y[1];
        y[1] = y[0];
        y[0] = section.b0 * x[0] + section.b1 * x[1] + section.b2 * x[2] - section.a1 * y[1] -
               section.a2 * y[2];
        samples[i] = y[0];
    }
}

/* The caller frees the result. */
static double *filter_channel(Signal signal, size_t channel, const Band *bands, size_t count)
{
    double *samples = zeroed(signal.length, sizeof *samples);
    for (size_t i = 0; i < signal.length; i++)
        samples[i] = signal.samples[channel * signal.length + i];
    for (size_t k = 0; k < count; k++)
        reference_filter(reference_design(&bands[k]), samples, signal.length);
    return samples;
}

/* Unlike fmax, it holds on to a NaN. */
static double raise_peak(double peak, double sample)
{
    return isnan(sample) || fabs(sample) > peak ? fabs(sample) : peak;
}

double reference_error_db(Signal input, Signal output, const Band *bands, size_t count)
{
    double peak = 0;
    double error = 0;
    for (size_t c = 0; c < input.channels; c++) {
        double *expected = filter_channel(input, c, bands, count);
        for (size_t i = 0; i < input.length; i++) {
            peak = raise_peak(peak, expected[i]);
            error = raise_peak(error, output.samples[c * output.length + i] - expected[i]);
        }
        free(expected);
    }
    return to_db(error / peak);
}

double click_db(Signal signal)
{
    static const Band butterworth[] = {
        {BAND_HIGHPASS, 4000, 0.5098, 0},
        {BAND_HIGHPASS, 4000, 0.6013, 0},
        {BAND_HIGHPASS, 4000, 0.9000, 0},
        {BAND_HIGHPASS, 4000, 2.5629, 0},
    };
    double *treble = filter_channel(signal, 0, butterworth, COUNT(butterworth));
    double peak = 0;
    for (size_t i = RIG_RATE / 10; i < signal.length; i++)
        peak = raise_peak(peak, treble[i]);
    free(treble);
    return to_db(peak);
}
