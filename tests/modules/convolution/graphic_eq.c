#include "convolved.h"

#include <stdio.h>

#define GRAPHIC_EQ "modules/graphic_eq.so"

enum {
    POINTS = 127,
    MAX_POINTS = 4096,
};

typedef struct Point {
    double freq, db;
} Point;

/* Like a headphone's correction: it falls by 5 dB an octave from a corner in the deep bass, swings
 * by up to 25 dB an octave in the treble, and plunges at the top. */
static Point curve_point(size_t index)
{
    double freq = round(20 * pow(1000, (double)index / (POINTS - 1)));
    double bass = -fmin(fmax(5 * log2(freq / 35), 0), 8);
    double swing = freq > 2000 ? 2 * sin(12 * log2(freq / 2000)) : 0;
    double plunge = -fmax(22 * log2(freq / 13000), 0);
    return (Point){freq, round(10 * (bass + swing + plunge)) / 10};
}

static Signal played_impulse(Circuit *circuit)
{
    Signal impulse = signal_silence(1, module_info(circuit->module).tail + 1);
    impulse.samples[0] = 1;
    Signal response = circuit_run(circuit, impulse);
    signal_free(impulse);
    return response;
}

static void assert_gain(Signal response, double rate, double freq, double db)
{
    if (freq <= rate / 2)
        assert_below(fabs(to_db(cabs(response_at(response, freq / rate))) - db), 0.2);
}

static void test_follows_a_steep_curve(void **state)
{
    (void)state;
    char json[POINTS * 40] = "{\"points\": [";
    for (size_t i = 0; i < POINTS; i++) {
        size_t used = strlen(json);
        snprintf(json + used, sizeof json - used, "{\"freq\": %g, \"db\": %g}%s",
                 curve_point(i).freq, curve_point(i).db, i + 1 < POINTS ? "," : "]}");
    }
    static const uint32_t rates[] = {8000, 44100, 48000, 96000, 192000};
    for (size_t r = 0; r < COUNT(rates); r++) {
        Circuit circuit = circuit_open("graphic_eq", json, .rate = rates[r]);
        assert_int_equal(module_info(circuit.module).latency, 0);
        Signal response = played_impulse(&circuit);
        for (size_t i = 0; i + 1 < POINTS; i++) {
            Point low = curve_point(i);
            Point high = curve_point(i + 1);
            assert_gain(response, rates[r], low.freq, low.db);
            assert_gain(response, rates[r], sqrt(low.freq * high.freq), (low.db + high.db) / 2);
        }
        assert_gain(response, rates[r], 22000, curve_point(POINTS - 1).db);
        circuit_close(&circuit);
        signal_free(response);
    }
}

static void test_points_in_any_order(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("graphic_eq",
                                   "{\"db\": -1, \"points\": [{\"freq\": 10000, \"db\": -12}, "
                                   "{\"freq\": 100, \"db\": 6}]}",
                                   .rate = RIG_RATE);
    Signal response = played_impulse(&circuit);
    assert_gain(response, RIG_RATE, 20, 5);
    assert_gain(response, RIG_RATE, 1000, -4);
    assert_gain(response, RIG_RATE, 20000, -13);
    circuit_close(&circuit);
    signal_free(response);
}

/* Only one filter of minimum phase has the gains of 1 - 0.9/z, and that is itself. */
static void test_phase_is_minimum(void **state)
{
    (void)state;
    static Point points[MAX_POINTS];
    Signal original = {1, 2, (float[]){1, -0.9F}};
    for (size_t i = 0; i < MAX_POINTS; i++) {
        double freq = pow(RIG_RATE / 2.0, (double)i / (MAX_POINTS - 1));
        points[i] = (Point){freq, to_db(cabs(response_at(original, freq / RIG_RATE)))};
    }
    Rig *rig = rig_open(GRAPHIC_EQ, (RigShape){3, FRAME, true});
    rig_set_list(rig, "points", points, MAX_POINTS);
    assert_true(rig_design(rig));
    Signal input = signal_noise(3, 20 * FRAME);
    Signal output = rig_filter(rig, input);
    assert_below(convolved_error_db(input, output, original, 0), -100);
    rig_close(rig);
    signal_free(input);
    signal_free(output);
}

static void test_warns_of_a_step(void **state)
{
    (void)state;
    static const Point step[] = {{500, 0}, {500, -20}};
    Rig *rig = rig_open(GRAPHIC_EQ, (RigShape){1, FRAME, false});
    rig_set_list(rig, "points", step, COUNT(step));
    assert_true(rig_design(rig));
    assert_contains(rig->warning, "too steep near 500 Hz");
    rig_close(rig);
}

static void test_filters_only_its_channels(void **state)
{
    (void)state;
    Circuit circuit = circuit_open(
        "graphic_eq", "{\"db\": -2, \"channels\": [1], \"points\": [{\"db\": -4}]}", .channels = 2);
    Signal input = signal_noise(2, 4 * FRAME);
    Signal output = circuit_run(&circuit, input);
    for (size_t i = 0; i < input.length; i++) {
        size_t right = input.length + i;
        assert_true(output.samples[i] == input.samples[i]);
        assert_below(fabs(output.samples[right] - input.samples[right] * pow(10, -0.3)), 1e-5);
    }
    circuit_close(&circuit);
    signal_free(input);
    signal_free(output);
}

static void test_changes_without_a_click(void **state)
{
    (void)state;
    static const char *const changes[] = {
        "{\"points\": [{\"freq\": 50, \"db\": -20}, {\"freq\": 200, \"db\": 6}]}",
        "{\"db\": -30}",
        "{\"db\": 0, \"points\": [{\"freq\": 200, \"db\": -30}, {\"freq\": 400, \"db\": 0}]}",
        "{\"points\": []}",
    };
    Signal tone = signal_sine(1, 500 * FRAME, 200, -12);
    Circuit circuit = circuit_open("graphic_eq", NULL, .rate = RIG_RATE);
    Signal output = circuit_run_changing(&circuit, tone, changes, COUNT(changes));
    assert_below(click_db(output), -70);
    assert_false(signal_same_bits(output, tone));
    assert_below(convolved_error_db(tone, output, (Signal){1, 1, (float[]){1}}, 450 * FRAME), -140);
    circuit_close(&circuit);
    signal_free(tone);
    signal_free(output);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(test_follows_a_steep_curve),    api_test(test_points_in_any_order),
        cmocka_unit_test(test_phase_is_minimum), cmocka_unit_test(test_warns_of_a_step),
        api_test(test_changes_without_a_click),  api_test(test_filters_only_its_channels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
