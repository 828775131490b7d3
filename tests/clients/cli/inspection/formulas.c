#include "formulas.h"

#include <math.h>

static double complex warped(double hz, double rate, double corner)
{
    return (double complex)I * tan(M_PI * hz / rate) / tan(M_PI * corner / rate);
}

double complex formula_peak(double hz, double rate, double centre, double q, double db)
{
    double complex s = warped(hz, rate, centre);
    double a = pow(10, db / 40);
    return (s * s + s * a / q + 1) / (s * s + s / (a * q) + 1);
}

double complex formula_low_way(double hz, double rate, double corner)
{
    double complex s = warped(hz, rate, corner);
    double complex butterworth = 1 / (s * s + M_SQRT2 * s + 1);
    return butterworth * butterworth;
}

double complex formula_high_way(double hz, double rate, double corner)
{
    double complex s = warped(hz, rate, corner);
    return s * s * s * s * formula_low_way(hz, rate, corner);
}

double complex formula_delay(double hz, double rate, double samples)
{
    return cexp(-2 * M_PI * (double complex)I * hz / rate * samples);
}

double formula_db(double complex response)
{
    return 20 * log10(cabs(response));
}
