#include "partial.h"

double key_hz(double key)
{
    return 440 * pow(2, (key - 69) / 12);
}

static double blackman_harris(double place)
{
    double x = 2 * M_PI * place;
    return 0.35875 - 0.48829 * cos(x) + 0.14128 * cos(2 * x) - 0.01168 * cos(3 * x);
}

double partial_level(const float *samples, size_t length, double cycles)
{
    double real = 0;
    double imaginary = 0;
    double weights = 0;
    for (size_t i = 0; i < length; i++) {
        double weight = blackman_harris((double)i / (double)length);
        real += weight * samples[i] * cos(2 * M_PI * cycles * (double)i);
        imaginary += weight * samples[i] * sin(2 * M_PI * cycles * (double)i);
        weights += weight;
    }
    return 2 * hypot(real, imaginary) / weights;
}
