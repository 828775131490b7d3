#include "convolved.h"

#define FIR "modules/fir.so"

static void test_lengths_up_to_the_limit(void **state)
{
    (void)state;
    static const size_t lengths[] = {1, 2, 63, 64, 65, 256, 257, 1001, 16384};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        Signal input = signal_noise(1, (lengths[i] / 77 + 20) * 77);
        Signal response = response_noise(1, lengths[i]);
        Rig *rig = rig_with_response(FIR, (RigShape){1, 77, false}, response);
        Signal output = rig_filter(rig, input);
        assert_below(convolved_error_db(input, output, response, 0), -120);
        assert_int_equal(rig->setup.tail, lengths[i] - 1);
        rig_close(rig);
        signal_free(input);
        signal_free(response);
        signal_free(output);
    }
}

static void test_channels(void **state)
{
    (void)state;
    assert_routes_channels(FIR, 300);
}

static void test_frames(void **state)
{
    (void)state;
    static const size_t frames[] = {16, 21, 35, 48, 105, 240, 256, 1792, 7680};
    assert_same_at_frames(FIR, 300, frames, COUNT(frames));
}

static void test_changes(void **state)
{
    (void)state;
    assert_change_reaches_the_past(FIR, 3000, 0);
    assert_changes_without_a_click(FIR, 100);
}

static void test_restart(void **state)
{
    (void)state;
    assert_restart_forgets(FIR, 500);
}

static void test_taps_and_gain_on_the_engine(void **state)
{
    (void)state;
    float gain = (float)from_db(-6);
    Signal response = {1, 3, (float[]){gain / 2, -gain, gain / 4}};
    Signal input = signal_noise(kdspMaxChannels, 1000);
    Circuit circuit = circuit_open("fir", "{\"taps\": [0.5, -1, 0.25], \"db\": -6}", .rate = 8000,
                                   .frame = 37, .channels = kdspMaxChannels);
    Signal output = circuit_run(&circuit, input);
    assert_below(convolved_error_db(input, output, response, 0), -120);
    assert_int_equal(module_info(circuit.module).latency, 0);
    circuit_close(&circuit);
    signal_free(input);
    signal_free(output);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_lengths_up_to_the_limit),
        scratch_test(test_channels),
        scratch_test(test_frames),
        scratch_test(test_changes),
        scratch_test(test_restart),
        api_test(test_taps_and_gain_on_the_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
