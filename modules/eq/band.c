/* The formulas and their letters are those of Robert Bristow-Johnson's Audio EQ Cookbook. */
#include "band.h"

#include <math.h>
#include <stddef.h>

const char *const band_type_names[BAND_TYPES + 1] = {
    [BAND_PEAK] = "peak",       [BAND_LOWSHELF] = "lowshelf", [BAND_HIGHSHELF] = "highshelf",
    [BAND_LOWPASS] = "lowpass", [BAND_HIGHPASS] = "highpass", [BAND_BANDPASS] = "bandpass",
    [BAND_NOTCH] = "notch",     [BAND_ALLPASS] = "allpass",   [BAND_TYPES] = NULL,
};

static Coefficients normalise(double b0, double b1, double b2, double a0, double a1, double a2)
{
    return (Coefficients){b0 / a0, b1 / a0, b2 / a0, a1 / a0, a2 / a0};
}

static Coefficients low_shelf(double A, double cos_w, double alpha)
{
    double width = 2 * sqrt(A) * alpha;
    double zeros = (A + 1) - (A - 1) * cos_w;
    double poles = (A + 1) + (A - 1) * cos_w;
    return normalise(A * (zeros + width), 2 * A * ((A - 1) - (A + 1) * cos_w), A * (zeros - width),
                     poles + width, -2 * ((A - 1) + (A + 1) * cos_w), poles - width);
}

/* A low shelf, mirrored about a quarter of the rate. */
static Coefficients high_shelf(double A, double cos_w, double alpha)
{
    Coefficients section = low_shelf(A, -cos_w, alpha);
    section.b1 = -section.b1;
    section.a1 = -section.a1;
    return section;
}

Coefficients band_design(const Band *band, double rate)
{
    double A = pow(10, band->db / 40);
    double w = 2 * M_PI * band->freq / rate;
    double cos_w = cos(w);
    double alpha = sin(w) / (2 * band->q);
    double a0 = 1 + alpha;
    double a1 = -2 * cos_w;
    double a2 = 1 - alpha;

    switch (band->type) {
    case BAND_LOWSHELF:
        return low_shelf(A, cos_w, alpha);
    case BAND_HIGHSHELF:
        return high_shelf(A, cos_w, alpha);
    case BAND_LOWPASS:
        return normalise((1 - cos_w) / 2, 1 - cos_w, (1 - cos_w) / 2, a0, a1, a2);
    case BAND_HIGHPASS:
        return normalise((1 + cos_w) / 2, -(1 + cos_w), (1 + cos_w) / 2, a0, a1, a2);
    case BAND_BANDPASS:
        return normalise(alpha, 0, -alpha, a0, a1, a2);
    case BAND_NOTCH:
        return normalise(1, a1, 1, a0, a1, a2);
    case BAND_ALLPASS:
        return normalise(a2, a1, a0, a0, a1, a2);
    case BAND_PEAK:
    default:
        return normalise(1 + alpha * A, a1, 1 - alpha * A, 1 + alpha / A, a1, 1 - alpha / A);
    }
}

double band_tail(const Coefficients *section)
{
    const double order = 2;
    double discriminant = section->a1 * section->a1 - 4 * section->a2;
    double radius =
        discriminant < 0 ? sqrt(section->a2) : (fabs(section->a1) + sqrt(discriminant)) / 2;
    if (radius >= 1)
        return INFINITY;
    return order + (radius > 0 ? log(1e-6) / log(radius) : 0);
}
