#include "phasor.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

static double complex turn(double cycles)
{
    return cexp(2 * M_PI * cycles * (double complex)I);
}

static double complex sample_at(const float *samples, size_t i)
{
    return (double)samples[2 * i] + (double)samples[2 * i + 1] * (double complex)I;
}

static double power_of(double complex z)
{
    return creal(z * conj(z));
}

void phasor_fill(float *samples, size_t length, double frequency)
{
    for (size_t i = 0; i < length; i++) {
        double complex value = PHASOR_LEVEL * turn(frequency * (double)i);
        samples[2 * i] = (float)creal(value);
        samples[2 * i + 1] = (float)cimag(value);
    }
}

double phasor_error_db(const float *samples, size_t length, double frequency, double origin)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum +=
            power_of(sample_at(samples, i) / PHASOR_LEVEL - turn(frequency * ((double)i - origin)));
    return 10 * log10(sum / (double)length);
}

double phasor_power_db(const float *samples, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += power_of(sample_at(samples, i) / PHASOR_LEVEL);
    return 10 * log10(sum / (double)length);
}

/* Polynomials of degree 0, 1 and 2 that are orthogonal over the samples. */
static double trend_at(int degree, size_t i, size_t length)
{
    double n = (double)length;
    double x = (double)i - (n - 1) / 2;
    const double trends[] = {1, x, x * x - (n * n - 1) / 12};
    return trends[degree];
}

static void trend_remove(double *values, size_t length, int degree)
{
    double along = 0;
    double norm = 0;
    for (size_t i = 0; i < length; i++) {
        along += values[i] * trend_at(degree, i, length);
        norm += pow(trend_at(degree, i, length), 2);
    }
    for (size_t i = 0; i < length; i++)
        values[i] -= along / norm * trend_at(degree, i, length);
}

/* Small errors of the level's logarithm and of the phase are the two parts of the relative error.
 */
double phasor_noise_db(const float *samples, size_t length, double frequency)
{
    double *levels = calloc(2 * length, sizeof *levels);
    if (!levels)
        return NAN;
    double *phases = levels + length;
    for (size_t i = 0; i < length; i++) {
        double complex now = sample_at(samples, i);
        levels[i] = log(cabs(now));
        if (i > 0)
            phases[i] = phases[i - 1] + carg(now / sample_at(samples, i - 1) / turn(frequency));
    }
    trend_remove(levels, length, 0);
    for (int degree = 0; degree <= 2; degree++)
        trend_remove(phases, length, degree);
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += levels[i] * levels[i] + phases[i] * phases[i];
    free(levels);
    return 10 * log10(sum / (double)length);
}
