/* What an item of eq's `bands` can say. The filtering itself is tested with the kernels. */
#include "checks.h"

#define BANDS(...) "{\"bands\": [" #__VA_ARGS__ "]}"

enum {
    LENGTH = 20 * FRAME
};

static void assert_filters_as(const char *parameters, Coefficients section)
{
    Signal in = signal_noise(1, LENGTH);
    Signal out =
        script_run(&(Script){.use = "eq", .parameters = parameters}, (CircuitShape){0}, in);
    double *expected = signal_doubles(in);
    reference_filter(section, expected, LENGTH);
    assert_below(signal_error_db(out, expected), -120);
    free(expected);
    signal_free(in);
    signal_free(out);
}

static double gain_db_at(const char *parameters, double freq)
{
    Signal in = signal_impulse(1, LENGTH);
    Signal out =
        script_run(&(Script){.use = "eq", .parameters = parameters}, (CircuitShape){0}, in);
    double db = to_db(cabs(signal_spectrum(out, 0, freq / RIG_RATE)));
    signal_free(in);
    signal_free(out);
    return db;
}

/* clang-format off */
static void first_order_bands_turn_at_their_frequency(void **state)
{
    (void)state;
    const double half_power = to_db(M_SQRT1_2);
    assert_below(fabs(gain_db_at(BANDS({"type": "lowpass1"}), 1000) - half_power), 1e-4);
    assert_below(fabs(gain_db_at(BANDS({"type": "highpass1"}), 1000) - half_power), 1e-4);
    assert_below(fabs(gain_db_at(BANDS({"type": "lowshelf1", "db": 10}), 1000) - 5), 1e-4);
    assert_below(fabs(gain_db_at(BANDS({"type": "lowshelf1", "db": 10}), 0) - 10), 1e-4);
    assert_below(fabs(gain_db_at(BANDS({"type": "highshelf1", "db": -8}), 24000) + 8), 1e-4);
    assert_below(fabs(gain_db_at(BANDS({"type": "allpass1"}), 300)), 1e-4);
}

static void raw_bands_are_normalised_and_padded(void **state)
{
    (void)state;
    assert_filters_as(BANDS({"type": "raw", "b": [1, -0.5, 0.25], "a": [-2, 3, -1.5]}),
                      (Coefficients){-0.5, 0.25, -0.125, -1.5, 0.75});
    assert_filters_as(BANDS({"type": "raw", "b": [0.5], "a": [1, -0.5], "freq": 30000}),
                      (Coefficients){.b0 = 0.5, .a1 = -0.5});
    assert_filters_as(BANDS({"type": "raw", "b": [0, 0, 1]}), (Coefficients){.b2 = 1});
}

static void bad_bands_are_refused_by_their_path(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {BANDS({}, {"type": "raw", "b": [1], "a": [1, -2.1, 1.05]}), "bands.1.a", "unstable"},
        {BANDS({"type": "raw", "b": [1], "a": [1, 1]}), "bands.0.a", "unstable"},
        {BANDS({"type": "raw", "b": [1], "a": [1, -1, 1]}), "bands.0.a", "unstable"},
        {BANDS({"type": "raw", "b": [1], "a": [1, -1.14, 0.14]}), "bands.0.a", "unstable"},
        {BANDS({"type": "raw", "b": [1], "a": [0, 1]}), "bands.0.a", "must not be 0"},
        {BANDS({"type": "raw", "b": [1], "a": [1e-300]}), "bands.0.b", "a million times"},
        {BANDS({"type": "raw"}), "bands.0.b", "needs 1 to 3"},
        {BANDS({"type": "lowshelf", "db": 24, "slope": 2}), "bands.0.slope", "below 1.89"},
        {BANDS({"type": "lowshelf", "slope": 1, "octaves": 1}), "bands.0.slope", "not both"},
        {BANDS({"channels": [0.5]}), "bands.0.channels", "whole number"},
    };
    DSPDevice *device = mono_device();
    for (size_t i = 0; i < COUNT(cases); i++)
        check_refused(device, "eq", cases[i][0], cases[i][1], cases[i][2]);
}

static void what_has_no_effect_is_warned_of(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {BANDS({}, {"channels": [0, 2]}), "bands.1.channels: channel 2 is left out"},
        {BANDS({"slope": 1}), "bands.0.slope has no effect"},
        {BANDS({"type": "lowpass1", "octaves": 1}), "bands.0.octaves has no effect"},
        {BANDS({"b": [1]}), "bands.0.b has no effect"},
        {BANDS({"freq": 23990, "octaves": 2}), "bands.0 is left out"},
    };
    Circuit circuit = circuit_open("eq", NULL, .channels = 2);
    for (size_t i = 0; i < COUNT(cases); i++) {
        ok(DSPSetParameters(circuit.module, cases[i][0]));
        assert_contains(inbox_await(circuit.device, kdspWarningMessage)->text, cases[i][1]);
    }
    circuit_close(&circuit);
}

static const char octave_band[] = BANDS({"freq": 9000, "db": 12, "q": 9, "octaves": 1.5});
static const char sloped_shelf[] = BANDS({"type": "lowshelf", "db": 12, "q": 9, "slope": 0.9});
static const char steepest_shelf[] = BANDS({"type": "lowshelf", "db": 12});
static const char by_channel[] = BANDS(
    {"type": "gain", "db": -6, "freq": 30000, "channels": [2, 0]},
    {"freq": 300, "q": 2, "db": 5},
    {"type": "highpass1", "freq": 80, "channels": [2]},
    {"type": "notch", "channels": [7]});

static const Script jumps = {"eq", NULL, {
    BANDS({"type": "lowpass1", "freq": 40}),
    BANDS({"type": "highpass1", "freq": 9000}),
    BANDS({"type": "gain", "db": 9}, {"type": "allpass1", "freq": 200}),
    BANDS({"type": "lowshelf1", "db": -20}, {"type": "highshelf1", "freq": 5000, "db": 20}),
    BANDS({"type": "raw", "b": [1, -1.6, 0.9], "a": [1, -1.5, 0.9]}),
    BANDS({"db": 12, "freq": 200, "octaves": 0.1, "channels": [0]}),
    BANDS({"type": "gain", "db": -60}),
}};

static const Script hurried = {"eq", NULL, {
    BANDS({"type": "gain", "db": -3}),
    BANDS({"type": "gain", "db": -40}),
    BANDS({"type": "gain", "db": -20}),
}};
/* clang-format on */

static void octaves_set_the_width(void **state)
{
    (void)state;
    double w = 2 * M_PI * 9000 / RIG_RATE;
    double alpha = sin(w) * sinh(log(2) / 2 * 1.5 * w / sin(w));
    double A = from_db(6);
    double a0 = 1 + alpha / A;
    assert_filters_as(octave_band,
                      (Coefficients){(1 + alpha * A) / a0, -2 * cos(w) / a0, (1 - alpha * A) / a0,
                                     -2 * cos(w) / a0, (1 - alpha / A) / a0});
}

/* S is the steepness at the midpoint, as a share of the steepest that does not overshoot. */
static void a_slope_sets_the_steepness(void **state)
{
    (void)state;
    double fall = gain_db_at(sloped_shelf, 990) - gain_db_at(sloped_shelf, 1010);
    double most = gain_db_at(steepest_shelf, 990) - gain_db_at(steepest_shelf, 1010);
    assert_below(fabs(fall / most - 0.9), 1e-3);
}

static void bands_keep_to_their_channels(void **state)
{
    (void)state;
    const Band bands[] = {
        {BAND_PEAK, 300, 2, 5}, {BAND_GAIN, 1, 1, -6}, {BAND_HIGHPASS1, 80, 1, 0}};
    const size_t counts[] = {2, 1, 3};
    Signal in = signal_noise(COUNT(counts), LENGTH);
    Signal out =
        script_run(&(Script){.use = "eq", .parameters = by_channel}, (CircuitShape){0}, in);
    for (size_t c = 0; c < COUNT(counts); c++) {
        Signal one_in = {1, LENGTH, signal_channel(in, c)};
        Signal one_out = {1, LENGTH, signal_channel(out, c)};
        assert_below(reference_error_db(one_in, one_out, bands, counts[c]), -120);
    }
    signal_free(in);
    signal_free(out);
}

static void jumps_do_not_click(void **state)
{
    (void)state;
    check_no_click(&jumps);
}

/* A change comes in each frame, and a fade takes four. */
static void a_change_during_a_fade_is_not_lost(void **state)
{
    (void)state;
    Signal start = signal_noise(1, 4 * (size_t)FRAME);
    Signal in = signal_noise(1, LENGTH);
    Circuit circuit = circuit_open(hurried.use, hurried.parameters, 0);
    signal_free(circuit_run_changing(&circuit, start, hurried.changes, 3));
    signal_free(circuit_run(&circuit, in));
    Signal out = circuit_run(&circuit, in);
    assert_below(reference_error_db(in, out, &(Band){BAND_GAIN, 1, 1, -20}, 1), -120);
    circuit_close(&circuit);
    signal_free(start);
    signal_free(in);
    signal_free(out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(first_order_bands_turn_at_their_frequency),
        api_test(raw_bands_are_normalised_and_padded),
        api_test(bad_bands_are_refused_by_their_path),
        api_test(what_has_no_effect_is_warned_of),
        api_test(octaves_set_the_width),
        api_test(a_slope_sets_the_steepness),
        api_test(bands_keep_to_their_channels),
        api_test(jumps_do_not_click),
        api_test(a_change_during_a_fade_is_not_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
