#include "modules/measure.h"

typedef struct Case {
    const char *type;
    double from, to, seconds;
    uint32_t rate;
} Case;

static double phase_at(Case sweep, double t)
{
    if (strcmp(sweep.type, "linear") == 0 || sweep.from == sweep.to)
        return 2 * M_PI * sweep.from * t + M_PI * (sweep.to - sweep.from) * t * t / sweep.seconds;
    double ratio = sweep.to / sweep.from;
    return 2 * M_PI * sweep.from * sweep.seconds * (pow(ratio, t / sweep.seconds) - 1) / log(ratio);
}

static void it_follows_the_closed_form_and_then_is_silent(void **state)
{
    (void)state;
    static const Case cases[] = {
        {"logarithmic", 20, 20000, 2, 48000},  {"logarithmic", 4000, 1, 10, 8000},
        {"logarithmic", 440, 440, 0.1, 44100}, {"linear", 1, 192000, 0.25, 384000},
        {"linear", 9000, 100, 0.5, 48000},
    };
    for (const Case *sweep = cases; sweep < cases + COUNT(cases); sweep++) {
        const char *parameters =
            formatted("{\"type\": \"%s\", \"from\": %g, \"to\": %g, \"seconds\": %g, \"db\": -6}",
                      sweep->type, sweep->from, sweep->to, sweep->seconds);
        size_t length = (size_t)round(sweep->seconds * sweep->rate);
        Signal output = generate("sweep", parameters, length + 100, .rate = sweep->rate,
                                 .frame = 1001, .channels = 2);
        for (size_t i = 0; i < output.length; i++) {
            double expected = from_db(-6) * sin(phase_at(*sweep, (double)i / sweep->rate));
            assert_near(output.samples[i], i < length ? expected : 0, from_db(-140));
        }
        assert_true(signal_same_bits(signal_channel(output, 0), signal_channel(output, 1)));
        signal_free(output);
    }
}

static void repeats_are_identical(void **state)
{
    (void)state;
    const char *parameters = "{\"seconds\": 0.0625, \"repeat\": true}";
    Signal output = generate("sweep", parameters, 1500, .rate = 8000);
    assert_memory_equal(output.samples, output.samples + 500, 1000 * sizeof(float));
    assert_near(output.samples[400], 0.1 * sin(phase_at((Case){"", 20, 4000, 0.0625, 0}, 0.05)),
                1e-7);
    signal_free(output);
    assert_repeatable("sweep", parameters);
}

static void neither_levels_nor_faded_ends_click(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"db\": -60}", "{\"db\": -12}", "{\"db\": -20}"};
    assert_no_click("sweep",
                    "{\"from\": 190, \"to\": 210, \"seconds\": 0.1313, \"db\": -12,"
                    " \"repeat\": true, \"fade_ms\": 5}",
                    changes, COUNT(changes));
}

static void what_cannot_be_played_is_refused(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    assert_load_refused(device, "sweep", "{\"from\": 24001}", "half the rate");
    assert_load_refused(device, "sweep", "{\"to\": 24001}", "half the rate");
    assert_load_refused(device, "sweep", "{\"seconds\": 1, \"fade_ms\": 501}", "fade_ms");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(it_follows_the_closed_form_and_then_is_silent),
        api_test(repeats_are_identical),
        api_test(neither_levels_nor_faded_ends_click),
        api_test(what_cannot_be_played_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
