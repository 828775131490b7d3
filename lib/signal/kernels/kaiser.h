/* The Kaiser-windowed sinc, from which filters for changes of rate and fractional delays are cut.
 */
#pragma once

#include <math.h>

/* The modified Bessel function of the first kind and order 0, by its power series. */
static inline double kaiser_bessel(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > sum * 1e-17; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

/* The window's shape for a stop band that many decibels down, from 50 up. */
static inline double kaiser_beta(double attenuation_db)
{
    return 0.1102 * (attenuation_db - 8.7);
}

/* A low-pass filter's response `t` samples from its centre. `cutoff` is a fraction of half the
 * rate, and the window reaches `half_width` samples each way. */
static inline double kaiser_sinc(double t, double cutoff, double half_width, double beta)
{
    double place = t / half_width;
    if (fabs(place) >= 1)
        return 0;
    double sinc = t == 0 ? cutoff : sin(M_PI * cutoff * t) / (M_PI * t);
    return sinc * kaiser_bessel(beta * sqrt(1 - place * place)) / kaiser_bessel(beta);
}
