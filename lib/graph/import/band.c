#include "band.h"

#include <json/advice.h>

#define MAX_Q 1000.0
#define MAX_SLOPE 100.0
#define MAX_TERM 1e12
#define MAX_RAW_GAIN 1e6
#define USUAL_SLOPE 0.9
#define DB_OF_UNIT_SLOPE 12.0
#define HIGHEST_LIKELY_HZ 24000.0

typedef enum Shape {
    SHAPE_PLAIN, /* it has no gain */
    SHAPE_PEAK,
    SHAPE_SHELF,
} Shape;

typedef struct Type {
    const char *keyword, *band;
    double usual_q; /* 0: a width must be given */
    Shape shape;
    int centre_beyond; /* 1 or -1 if Fc can be a corner, with the centre above or below it */
} Type;

static const Type types[] = {
    {"PK", "peak", 0, SHAPE_PEAK, 0},
    {"PEQ", "peak", 0, SHAPE_PEAK, 0},
    {"Modal", "peak", 0, SHAPE_PEAK, 0},
    {"LSC", "lowshelf", 0, SHAPE_SHELF, 0},
    {"HSC", "highshelf", 0, SHAPE_SHELF, 0},
    {"LS_Q", "lowshelf", 0, SHAPE_SHELF, 0},
    {"HS_Q", "highshelf", 0, SHAPE_SHELF, 0},
    {"LS", "lowshelf", 0, SHAPE_SHELF, 1},
    {"HS", "highshelf", 0, SHAPE_SHELF, -1},
    {"LP", "lowpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"LPQ", "lowpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"LP_Q", "lowpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"HP", "highpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"HPQ", "highpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"HP_Q", "highpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"BP", "bandpass", M_SQRT1_2, SHAPE_PLAIN, 0},
    {"NO", "notch", 30, SHAPE_PLAIN, 0},
    {"AP", "allpass", 0, SHAPE_PLAIN, 0},
    {0},
};

static const Range freq_range = {"Fc", 1, kdspMaxRate / 2.0, " Hz"};
static const Range centre_range = {"the shelf's centre", 1, kdspMaxRate / 2.0, " Hz"};
static const Range gain_range = {"Gain", -BAND_MAX_DB, BAND_MAX_DB, " dB"};
static const Range q_range = {"Q", 0.01, MAX_Q, ""};
static const Range octaves_range = {"BW Oct", 0.001, 12, ""};

Filter filter_of_type(Word type)
{
    return (Filter){type, {NAN, false}, NAN, NAN, NAN, NAN};
}

void filter_take_slope(Filter *filter, Cursor *cursor)
{
    Cursor ahead = *cursor;
    Number slope;
    if (cursor_number(&ahead, &slope) && cursor_take(&ahead, "dB")) {
        filter->slope_db = slope.value;
        *cursor = ahead;
    }
}

static const Type *type_find(const char *keyword)
{
    for (const Type *type = types; type->keyword; type++)
        if (strcasecmp(type->keyword, keyword) == 0)
            return type;
    return NULL;
}

bool band_check_type(const Reading *reading, Word type)
{
    if (type_find(type.text))
        return true;
    Nearest nearest = nearest_begin(type.text);
    for (const Type *known = types; known->keyword; known++)
        nearest_offer(&nearest, known->keyword);
    if (nearest.name)
        return reading_fail(reading, "\"%s\" is not a type of filter; did you mean \"%s\"?",
                            type.text, nearest.name);
    return reading_fail(reading,
                        "\"%s\" is not a type of filter; use PK, LSC, HSC, LP, HP, BP, NO or AP",
                        type.text);
}

/* Equalizer APO takes a width of 0 for none. */
static bool is_given(double value)
{
    return !isnan(value) && value != 0;
}

static void unused_warn(const Reading *reading, const Filter *filter, double value,
                        const char *name)
{
    if (is_given(value))
        reading_warn(reading, "%s has no effect on this %s filter, as in Equalizer APO", name,
                     filter->type.text);
}

static bool freq_take(const Reading *reading, Number written, Band *band)
{
    if (isnan(written.value))
        return reading_fail(reading, "the filter has no frequency; add one, as in \"Fc 100 Hz\"");
    band->freq = written.may_be_thousands ? round(written.value * 1000) : written.value;
    if (written.may_be_thousands && band->freq > freq_range.most)
        return reading_fail(reading,
                            "Fc %.3f would be %.0f Hz, since three decimals stand for thousands; "
                            "write two decimals or four",
                            written.value, band->freq);
    if (written.may_be_thousands && band->freq > HIGHEST_LIKELY_HZ)
        reading_warn(reading,
                     "Fc %.3f is read as %.0f Hz, as in Equalizer APO; for %g Hz, write two "
                     "decimals or four",
                     written.value, band->freq, written.value);
    return reading_check(reading, freq_range, band->freq);
}

static bool gain_take(const Reading *reading, const Type *type, const Filter *filter, Band *band)
{
    if (type->shape == SHAPE_PLAIN) {
        unused_warn(reading, filter, filter->db, "Gain");
        return true;
    }
    if (isnan(filter->db))
        return reading_fail(reading, "the filter has no gain; add one, as in \"Gain -3 dB\"");
    band->db = filter->db;
    return reading_check(reading, gain_range, band->db);
}

static bool width_take(const Reading *reading, const Type *type, const Filter *filter, Band *band)
{
    unused_warn(reading, filter, filter->slope_db, "a slope");
    if (is_given(filter->octaves)) {
        unused_warn(reading, filter, filter->q, "beside BW Oct, Q");
        band->octaves = filter->octaves;
        return reading_check(reading, octaves_range, band->octaves);
    }
    if (isnan(filter->q) && type->usual_q == 0)
        return reading_fail(reading,
                            "the filter has no width; add one, as in \"Q 1.4\" or \"BW Oct 1\"");
    band->q = is_given(filter->q) ? filter->q : type->usual_q;
    return reading_check(reading, q_range, band->q);
}

static double slope_of_q(double q, double db)
{
    double A = pow(10, db / 40);
    return 1 / ((1 / (q * q) - 2) / (A + 1 / A) + 1);
}

static bool slope_take(const Reading *reading, const Filter *filter, Band *band)
{
    unused_warn(reading, filter, filter->q, "beside a slope, Q");
    band->slope = filter->slope_db / DB_OF_UNIT_SLOPE;
    double steepest_db = DB_OF_UNIT_SLOPE * fmin(slope_of_q(MAX_Q, band->db), MAX_SLOPE);
    Range range = {"the slope", 0.1, floor(10 * steepest_db) / 10, " dB at this gain"};
    return reading_check(reading, range, filter->slope_db);
}

static bool corner_move(const Reading *reading, const Type *type, Band *band)
{
    double slope = isnan(band->slope) ? slope_of_q(band->q, band->db) : band->slope;
    double corner = band->freq;
    band->freq *= pow(10, type->centre_beyond * fabs(band->db) / (80 * slope));
    reading_warn(reading,
                 "%s takes %g Hz as the shelf's corner, which puts its centre at %.5g Hz; if Fc "
                 "was meant as the centre, write %sC",
                 type->keyword, corner, band->freq, type->keyword);
    return reading_check(reading, centre_range, band->freq);
}

static bool shelf_take(const Reading *reading, const Type *type, const Filter *filter, Band *band)
{
    unused_warn(reading, filter, filter->octaves, "BW Oct");
    bool taken = false;
    if (is_given(filter->slope_db)) {
        taken = slope_take(reading, filter, band);
    } else if (is_given(filter->q)) {
        band->q = filter->q;
        taken = reading_check(reading, q_range, band->q);
    } else {
        band->slope = USUAL_SLOPE;
        return true;
    }
    return taken && (!type->centre_beyond || corner_move(reading, type, band));
}

bool band_add(const Reading *reading, Filter filter)
{
    const Type *type = type_find(filter.type.text);
    if (!type)
        return band_check_type(reading, filter.type);
    Band band = band_of_type(type->band);
    return freq_take(reading, filter.freq, &band) && gain_take(reading, type, &filter, &band) &&
           (type->shape == SHAPE_SHELF ? shelf_take(reading, type, &filter, &band)
                                       : width_take(reading, type, &filter, &band)) &&
           reading_add(reading, (Step){STEP_BAND, .band = band});
}

static bool raw_is_stable(const Band *band)
{
    const double margin = 1e-12;
    double a1 = band->a[1] / band->a[0];
    double a2 = band->a[2] / band->a[0];
    return 1 - a2 > margin && 1 + a2 - fabs(a1) > margin;
}

bool band_add_raw(const Reading *reading, const double *b, const double *a, size_t terms)
{
    Band band = band_of_type("raw");
    band.terms = terms;
    double sum = 0;
    double largest = 0;
    for (size_t i = 0; i < terms; i++) {
        band.b[i] = b[i];
        band.a[i] = a[i];
        sum += fabs(b[i]);
        largest = fmax(largest, fmax(fabs(b[i]), fabs(a[i])));
    }
    if (a[0] == 0 || !raw_is_stable(&band))
        return reading_fail(reading, "the filter is unstable; the coefficients are all of b and "
                                     "then all of a, so check their order and the signs in a");
    if (largest > MAX_TERM || sum > MAX_RAW_GAIN * fabs(a[0]))
        return reading_fail(reading, "the coefficients are too large; scale them so that a0 is 1, "
                                     "and b is below a million");
    return reading_add(reading, (Step){STEP_BAND, .band = band});
}
