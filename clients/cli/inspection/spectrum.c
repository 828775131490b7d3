#include "spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A response that lasts T has no detail finer than 1/T. This many bins in that width come
     * within 0.01 dB of a resonance's top. */
    OVERSAMPLING = 8,
    LEAST_BINS_A_HERTZ = 2,
    LARGEST_SIZE = 1 << 22,
};

Spectrum spectrum_open(const Take *response, uint32_t rate)
{
    size_t size = 2;
    while (size < LARGEST_SIZE &&
           (size < response->ring * OVERSAMPLING || size < (size_t)rate * LEAST_BINS_A_HERTZ))
        size *= 2;
    double spacing = rate / (double)size;
    Spectrum spectrum = {.size = size,
                         .spacing = spacing,
                         .first = (size_t)(LOWEST_HZ / spacing),
                         .last = size / 2,
                         .bins = memory_require(calloc(size, sizeof(double complex))),
                         .turns = memory_require(calloc(size / 2, sizeof(double complex)))};
    for (size_t i = 0; i < size / 2; i++) {
        double angle = -2 * M_PI * (double)i / (double)size;
        spectrum.turns[i] = cos(angle) + sin(angle) * (double complex)I;
    }
    return spectrum;
}

void spectrum_close(Spectrum *spectrum)
{
    free(spectrum->bins);
    free(spectrum->turns);
}

/* A radix-2 FFT that decimates in frequency, and leaves its result in bit-reversed order. */
static void bins_transform(double complex *bins, size_t size, const double complex *turns,
                           size_t stride)
{
    size_t half = size / 2;
    for (size_t i = 0; i < half; i++) {
        double complex difference = bins[i] - bins[half + i];
        bins[i] += bins[half + i];
        bins[half + i] = difference * turns[i * stride];
    }
    if (half > 1) {
        bins_transform(bins, half, turns, 2 * stride);
        bins_transform(bins + half, half, turns, 2 * stride);
    }
}

static void bins_put_in_order(double complex *bins, size_t size)
{
    for (size_t i = 1, reversed = 0; i < size; i++) {
        size_t bit = size / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
        if (i < reversed) {
            double complex held = bins[i];
            bins[i] = bins[reversed];
            bins[reversed] = held;
        }
    }
}

/* Time wraps round, which leaves every bin exact however long the response is. */
void spectrum_fill(Spectrum *spectrum, const Take *response, uint32_t channel, size_t latency)
{
    size_t size = spectrum->size;
    memset(spectrum->bins, 0, size * sizeof *spectrum->bins);
    for (size_t i = 0; i < response->length; i++)
        spectrum->bins[(i - latency) & (size - 1)] +=
            response->samples[i * response->channels + channel];
    bins_transform(spectrum->bins, size, spectrum->turns, 1);
    bins_put_in_order(spectrum->bins, size);
}

static double bin_power(const Spectrum *spectrum, size_t bin)
{
    double complex value = spectrum->bins[bin];
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

Extremes spectrum_extremes(const Spectrum *spectrum, size_t first, size_t last)
{
    Extremes extremes = {first, first};
    for (size_t bin = first; bin <= last; bin++) {
        if (bin_power(spectrum, bin) < bin_power(spectrum, extremes.lowest))
            extremes.lowest = bin;
        if (bin_power(spectrum, bin) > bin_power(spectrum, extremes.highest))
            extremes.highest = bin;
    }
    return extremes;
}

double spectrum_db(const Spectrum *spectrum, size_t bin)
{
    return decibels(cabs(spectrum->bins[bin]));
}

double decibels(double gain)
{
    return 20 * log10(fmax(gain, 1e-15));
}
