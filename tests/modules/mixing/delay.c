#include "modules/measure.h"

static void assert_shifted(Signal input, Signal output, size_t samples)
{
    Signal expected = signal_silence(input.channels, input.length);
    for (size_t c = 0; c < input.channels; c++)
        memcpy(signal_channel(expected, c).samples + samples, signal_channel(input, c).samples,
               (input.length - samples) * sizeof(float));
    assert_true(signal_same_bits(output, expected));
    signal_free(expected);
}

static void whole_delays_are_exact(void **state)
{
    (void)state;
    static const struct {
        const char *parameters;
        uint32_t rate, frame;
        size_t channels, samples;
    } cases[] = {
        {"{}", 48000, 240, 1, 0},
        {"{\"samples\": 1}", 48000, 17, 2, 1},
        {"{\"ms\": 1.1, \"samples\": 2}", 50000, 240, 1, 57},
        {"{\"ms\": 1, \"max_ms\": 1}", 384000, 100, 64, 384},
        {"{\"ms\": 10000}", 8000, 8192, 1, 80000},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Signal input = signal_noise(cases[i].channels, 3 * cases[i].samples + 1000);
        input.samples[0] = 1e-40F;
        Signal output = render("delay", cases[i].parameters, input, .rate = cases[i].rate,
                               .frame = cases[i].frame);
        assert_shifted(input, output, cases[i].samples);
        signal_free(input);
        signal_free(output);
    }
}

/* Of a full-scale sine on each channel, from the closed form. */
static double worst_error_db(double samples, const double *freqs, size_t count)
{
    Signal input = signal_silence(count, 3000);
    for (size_t c = 0; c < count; c++)
        for (size_t i = 0; i < input.length; i++)
            input.samples[c * input.length + i] =
                (float)sin(2 * M_PI * freqs[c] * (double)i / RIG_RATE);
    const char *parameters = formatted("{\"samples\": %g, \"max_ms\": 10}", samples);
    Signal output = render("delay", parameters, input, .frame = 700);

    double worst = 0;
    for (size_t c = 0; c < count; c++) {
        for (size_t i = 600; i < input.length; i++) {
            double expected = sin(2 * M_PI * freqs[c] * ((double)i - samples) / RIG_RATE);
            worst = fmax(worst, fabs(output.samples[c * input.length + i] - expected));
        }
    }
    signal_free(input);
    signal_free(output);
    return to_db(worst);
}

static void fractions_match_a_true_delay(void **state)
{
    (void)state;
    static const double freqs[] = {20, 997, 5000, 11111, 16001, 19000, 19700, 20160};
    static const double delays[] = {31.01, 31.5, 100.25, 479.9};
    for (size_t i = 0; i < COUNT(delays); i++)
        assert_below(worst_error_db(delays[i], freqs, COUNT(freqs)), -120);
}

static void short_fractions_are_true_at_lower_frequencies(void **state)
{
    (void)state;
    assert_below(worst_error_db(30.5, (double[]){100, 14000}, 2), -120);
    assert_below(worst_error_db(4.8, (double[]){100, 4000}, 2), -120);
    assert_below(worst_error_db(0.3, (double[]){100}, 1), -90);

    Circuit circuit = circuit_open("delay", "{\"samples\": 4.8}", .channels = 1);
    assert_contains(inbox_await(circuit.device, kdspWarningMessage)->text, "treble");
}

static void frames_and_restarts_make_no_difference(void **state)
{
    (void)state;
    assert_repeatable("delay", "{\"samples\": 500.3}");
}

static void changes_do_not_click(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"ms\": 2.5}", "{\"ms\": 50.01}", "{\"ms\": 0}",
                                          "{\"samples\": 3.3}", "{\"samples\": 120}"};
    assert_no_click("delay", NULL, changes, COUNT(changes));
}

static void a_new_delay_is_exact_once_it_has_faded_in(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("delay", "{\"samples\": 40.5}", .channels = 1);
    Signal input = signal_noise(1, 20 * FRAME);
    Signal output = circuit_run_changing(&circuit, input, (const char *[]){"{\"samples\": 99}"}, 1);
    const size_t faded = 14 * FRAME;
    assert_memory_equal(output.samples + faded, input.samples + faded - 99,
                        (input.length - faded) * sizeof(float));
    signal_free(input);
    signal_free(output);
}

static void it_is_a_tail_unless_asked_to_be_latency(void **state)
{
    (void)state;
    static const struct {
        const char *parameters;
        uint32_t latency, tail;
    } cases[] = {
        {"{\"ms\": 10}", 0, 480},
        {"{\"samples\": 100.25}", 0, 132},
        {"{\"samples\": 100, \"as_latency\": true}", 100, 0},
    };
    DSPTask *task = task_new(mono_device(), "delays");
    for (size_t i = 0; i < COUNT(cases); i++) {
        DSPModuleInfo info =
            module_info(module_load(task, "delay", OPTIONS(.parameters = cases[i].parameters)));
        assert_int_equal(info.latency, cases[i].latency);
        assert_int_equal(info.tail, cases[i].tail);
    }
}

static void delays_beyond_its_memory_are_refused(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("delay", "{\"ms\": 200}", .channels = 1);
    ok(DSPSetParameter(circuit.module, "ms", 400));
    refused(DSPSetParameter(circuit.module, "ms", 400.1), kdspBadParameter, "max_ms");
    assert_load_refused(circuit.device, "delay", "{\"ms\": 2, \"max_ms\": 1}", "max_ms");
    assert_load_refused(circuit.device, "delay", "{\"samples\": 480001}", "10000 ms at most");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(whole_delays_are_exact),
        api_test(fractions_match_a_true_delay),
        api_test(short_fractions_are_true_at_lower_frequencies),
        api_test(frames_and_restarts_make_no_difference),
        api_test(changes_do_not_click),
        api_test(a_new_delay_is_exact_once_it_has_faded_in),
        api_test(it_is_a_tail_unless_asked_to_be_latency),
        api_test(delays_beyond_its_memory_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
