#include "checks.h"

#include <stdio.h>

/* Rows of table 1 in ISO 226:2003. */
typedef struct Hearing {
    double freq, exponent, transfer_db, threshold_db;
} Hearing;

static const Hearing hearing[] = {
    {20, 0.532, -31.6, 78.5},   {31.5, 0.480, -23.0, 59.5},  {63, 0.409, -13.0, 37.5},
    {125, 0.349, -6.2, 22.1},   {250, 0.301, -2.0, 11.4},    {500, 0.267, 0.0, 4.4},
    {1000, 0.250, 0.0, 2.4},    {2000, 0.243, -1.0, -1.3},   {4000, 0.242, 1.2, -5.4},
    {8000, 0.254, -11.2, 12.6}, {10000, 0.271, -10.7, 13.9}, {12500, 0.301, -3.1, 12.3},
};

static double pressure_db(const Hearing *row, double phon)
{
    double threshold = 0.4 * pow(10, (row->threshold_db + row->transfer_db) / 10 - 9);
    double sum = 4.47e-3 * (pow(10, 0.025 * phon) - 1.15) + pow(threshold, row->exponent);
    return 10 / row->exponent * log10(sum) - row->transfer_db + 94;
}

static Circuit loudness_open(uint32_t rate)
{
    return circuit_open("loudness", NULL, .rate = rate, .frame = 2000);
}

static Signal impulse_response(Circuit *circuit, const char *changes)
{
    Signal in = signal_impulse(1, (size_t)module_info(circuit->module).rate / 4);
    Signal out = circuit_run_afresh(circuit, changes, in);
    signal_free(in);
    return out;
}

static Signal response_at_volume(Circuit *circuit, int volume_db)
{
    char json[32];
    snprintf(json, sizeof json, "{\"volume_db\": %d}", volume_db);
    return impulse_response(circuit, json);
}

static double gain_db(Signal response, double freq)
{
    return to_db(cabs(signal_spectrum(response, 0, freq / RIG_RATE)));
}

static void it_follows_the_equal_loudness_contours(void **state)
{
    (void)state;
    Circuit circuit = loudness_open(RIG_RATE);
    for (int volume_db = -10; volume_db >= -60; volume_db -= 10) {
        Signal response = response_at_volume(&circuit, volume_db);
        double worst = 0;
        for (size_t i = 0; i < COUNT(hearing); i++) {
            double wanted = pressure_db(&hearing[i], 80 + volume_db) - pressure_db(&hearing[i], 80);
            worst = fmax(worst, fabs(gain_db(response, hearing[i].freq) - wanted));
        }
        print_message("at %d dB: within %.2f dB\n", volume_db, worst);
        assert_below(worst, volume_db >= -40 ? 1 : 2.5);
        signal_free(response);
    }
    circuit_close(&circuit);
}

/* The sum of the response's magnitudes is the most by which any waveform's peak can grow. */
static void no_peak_grows(void **state)
{
    (void)state;
    static const uint32_t rates[] = {8000, 22050, 48000, 384000};
    static const int volumes[] = {-1, -2, -4, -12, -100};
    for (size_t r = 0; r < COUNT(rates); r++) {
        Circuit circuit = loudness_open(rates[r]);
        for (size_t v = 0; v < COUNT(volumes); v++) {
            Signal response = response_at_volume(&circuit, volumes[v]);
            double growth = 0;
            for (size_t i = 0; i < response.length; i++)
                growth += fabsf(response.samples[i]);
            assert_below(to_db(growth), 0);
            signal_free(response);
        }
        circuit_close(&circuit);
    }
}

/* clang-format off */
static const char half_strength[] =
    JSON("volume_db": -50, "reference": -10, "strength": 0.5, "apply_volume": false);
static const char above_reference[] = JSON("volume_db": -6, "reference": -20);

static const Script jumps = {"loudness", JSON("volume_db": -3), {
    JSON("volume_db": -100),
    JSON("volume_db": 0),
    JSON("volume_db": -30),
    JSON("apply_volume": false),
    JSON("strength": 0),
    JSON("strength": 1),
    JSON("reference": -25),
}};
/* clang-format on */

static void strength_and_reference_scale_the_shelves(void **state)
{
    (void)state;
    Circuit circuit = loudness_open(RIG_RATE);
    Signal flat = impulse_response(&circuit, above_reference);
    Signal half = impulse_response(&circuit, half_strength);
    circuit_close(&circuit);
    assert_below(fabs(gain_db(half, 0) - 0.56 * 20), 1e-3);
    assert_below(fabs(gain_db(half, RIG_RATE / 2.0) - 0.21 * 20), 1e-3);
    for (size_t i = 0; i < COUNT(hearing); i++)
        assert_below(fabs(gain_db(flat, hearing[i].freq) + 6), 1e-5);
    signal_free(half);
    signal_free(flat);
}

static void at_full_volume_every_bit_passes(void **state)
{
    (void)state;
    Signal in = signal_noise(3, FRAME);
    Signal out = script_run(&(Script){.use = "loudness"}, (CircuitShape){0}, in);
    assert_true(signal_same_bits(in, out));
    signal_free(in);
    signal_free(out);
}

static void changes_are_clean(void **state)
{
    (void)state;
    check_changes(&jumps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(it_follows_the_equal_loudness_contours),
        api_test(no_peak_grows),
        api_test(strength_and_reference_scale_the_shelves),
        api_test(at_full_volume_every_bit_passes),
        api_test(changes_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
