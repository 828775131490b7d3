#include "modules/measure.h"

enum {
    MOST_GAINS = 12
};

/* `gains` has a row for each output. Frees the output. */
static void assert_mix(Signal input, Signal output, size_t outputs, const double *gains)
{
    assert_int_equal(output.channels, outputs);
    if (outputs * input.channels > MOST_GAINS)
        fail_test("the matrix is too large");
    for (size_t to = 0; to < outputs; to++) {
        for (size_t i = 0; i < input.length; i++) {
            double sum = 0;
            for (size_t from = 0; from < input.channels; from++)
                sum += gains[to * input.channels + from] * input.samples[from * input.length + i];
            assert_near(output.samples[to * output.length + i], sum, from_db(-130));
        }
    }
    signal_free(output);
}

static void routes_add_up(void **state)
{
    (void)state;
    const char *routes = "{\"outputs\": 4, \"routes\": ["
                         "{\"from\": 2, \"to\": 0, \"db\": -6}, {\"from\": 0, \"to\": 0},"
                         "{\"from\": 1, \"to\": 1, \"db\": 3, \"invert\": true},"
                         "{\"from\": 0, \"to\": 2, \"mute\": true},"
                         "{\"from\": 1, \"to\": 3, \"db\": -20}, {\"from\": 1, \"to\": 3}]}";
    const double gains[MOST_GAINS] = {1, 0, from_db(-6), 0, -from_db(3), 0, 0, 0, 0, 0, 1.1, 0};
    Signal input = signal_noise(3, 1000);
    assert_mix(input, render("mixer", routes, input, .frame = 37), 4, gains);
    signal_free(input);
    assert_repeatable("mixer", routes);
}

static void with_no_routes_it_mixes_up_or_down(void **state)
{
    (void)state;
    const double front = 0.41421356237;
    const double rest = 0.29289321881;
    const struct {
        size_t inputs, outputs;
        double gains[MOST_GAINS];
    } cases[] = {
        {1, 3, {1, 1, 1}},
        {2, 1, {0.5, 0.5}},
        {2, 3, {1, 0, 0, 1, 0, 0}},
        {3, 2, {0.5, 0, 0.5, 0, 1, 0}},
        {6, 2, {front, 0, rest, 0, rest, 0, 0, front, rest, 0, 0, rest}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Signal input = signal_noise(cases[i].inputs, 500);
        Signal output =
            render("mixer", formatted("{\"outputs\": %zu}", cases[i].outputs), input, 0);
        assert_mix(input, output, cases[i].outputs, cases[i].gains);
        signal_free(input);
    }
}

static void by_default_it_changes_no_bit(void **state)
{
    (void)state;
    Signal input = signal_noise(kdspMaxChannels, 500);
    input.samples[1] = -0.0F;
    input.samples[2] = 1e-40F;
    Signal output = render("mixer", NULL, input, .rate = kdspMaxRate);
    assert_true(signal_same_bits(input, output));
    signal_free(input);
    signal_free(output);
}

static void changes_do_not_click(void **state)
{
    (void)state;
    static const char *const changes[] = {
        "{\"routes.0.invert\": true}",   "{\"routes.0.mute\": true}", "{\"routes\": []}",
        "{\"routes\": [{\"db\": -40}]}", "{\"routes.0.db\": 6}",
    };
    assert_no_click("mixer", "{\"routes\": [{}]}", changes, COUNT(changes));
}

static void the_last_of_several_quick_changes_is_reached(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"routes.0.db\": -3}", "{\"routes.0.db\": -9}",
                                          "{\"routes.0.db\": -20}"};
    Circuit circuit = circuit_open("mixer", "{\"routes\": [{}]}", .channels = 1);
    Signal input = signal_noise(1, 8 * FRAME);
    signal_free(circuit_run_changing(&circuit, input, changes, COUNT(changes)));
    signal_free(circuit_run(&circuit, input));
    assert_mix(input, circuit_run(&circuit, input), 1, (double[MOST_GAINS]){0.1});
    signal_free(input);
}

static void channels_that_do_not_exist_are_refused(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 2);
    assert_load_refused(device, "mixer", "{\"routes\": [{}, {\"from\": 2}]}", "routes.1.from");
    assert_load_refused(device, "mixer", "{\"outputs\": 1, \"routes\": [{\"to\": 1}]}",
                        "routes.0.to");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(routes_add_up),
        api_test(with_no_routes_it_mixes_up_or_down),
        api_test(by_default_it_changes_no_bit),
        api_test(changes_do_not_click),
        api_test(the_last_of_several_quick_changes_is_reached),
        api_test(channels_that_do_not_exist_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
