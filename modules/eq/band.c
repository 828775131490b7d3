/* The formulas and their letters are those of Robert Bristow-Johnson's Audio EQ Cookbook. */
#include "band.h"

#include <math.h>
#include <stddef.h>

const char *const band_type_names[BAND_TYPES + 1] = {
    [BAND_PEAK] = "peak",
    [BAND_LOWSHELF] = "lowshelf",
    [BAND_HIGHSHELF] = "highshelf",
    [BAND_LOWPASS] = "lowpass",
    [BAND_HIGHPASS] = "highpass",
    [BAND_BANDPASS] = "bandpass",
    [BAND_NOTCH] = "notch",
    [BAND_ALLPASS] = "allpass",
    [BAND_LOWPASS1] = "lowpass1",
    [BAND_HIGHPASS1] = "highpass1",
    [BAND_LOWSHELF1] = "lowshelf1",
    [BAND_HIGHSHELF1] = "highshelf1",
    [BAND_ALLPASS1] = "allpass1",
    [BAND_GAIN] = "gain",
    [BAND_RAW] = "raw",
    [BAND_TYPES] = NULL,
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

/* The bilinear transform of (n1 s + n0) / (d1 s + d0), with s = j at the angular frequency w. */
static Coefficients first_order(double n1, double n0, double d1, double d0, double w)
{
    double t = tan(w / 2);
    return normalise(n0 * t + n1, n0 * t - n1, 0, d0 * t + d1, d0 * t - d1, 0);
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
    case BAND_LOWPASS1:
        return first_order(0, 1, 1, 1, w);
    case BAND_HIGHPASS1:
        return first_order(1, 0, 1, 1, w);
    case BAND_LOWSHELF1:
        return first_order(A, A * A, A, 1, w);
    case BAND_HIGHSHELF1:
        return first_order(A * A, A, 1, A, w);
    case BAND_ALLPASS1:
        return first_order(-1, 1, 1, 1, w);
    case BAND_GAIN:
        return (Coefficients){.b0 = A * A};
    case BAND_PEAK:
    default:
        return normalise(1 + alpha * A, a1, 1 - alpha * A, 1 + alpha / A, a1, 1 - alpha / A);
    }
}

double band_q_of_width(double octaves, double freq, double rate)
{
    double w = 2 * M_PI * freq / rate;
    return 1 / (2 * sinh(M_LN2 / 2 * octaves * w / sin(w)));
}

double band_q_of_slope(double slope, double db)
{
    double A = pow(10, db / 40);
    return 1 / sqrt((A + 1 / A) * (1 / slope - 1) + 2);
}

/* The slope at which Q reaches its limit. Just beyond, the poles leave the unit circle. */
double band_steepest_slope(double db)
{
    double A = pow(10, db / 40);
    return 1 / (1 + (pow(BAND_MAX_Q, -2) - 2) / (A + 1 / A));
}

bool band_is_stable(const Coefficients *section)
{
    const double margin = 1e-12; /* a low-pass at 1 Hz and the highest rate has 3e-10 */
    return 1 - section->a2 > margin && 1 + section->a2 - fabs(section->a1) > margin;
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
