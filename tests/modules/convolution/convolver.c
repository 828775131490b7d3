#include "convolved.h"

#include <stdio.h>

#define CONVOLVER "modules/convolver.so"

/* The last tap is large, so that its loss would show. */
static void assert_exact(size_t taps, size_t frame)
{
    Signal input = signal_noise(1, (taps * 9 / 8 / frame + 20) * frame);
    Signal response = response_noise(1, taps);
    response.samples[taps - 1] = 0.5F;
    Rig *rig = rig_with_response(CONVOLVER, (RigShape){1, frame, false}, response);
    Signal output = rig_filter(rig, input);
    assert_below(convolved_error_db(input, output, response, 0), -120);
    assert_int_equal(rig->setup.latency, 0);
    assert_int_equal(rig->setup.tail, taps - 1);
    rig_close(rig);
    signal_free(input);
    signal_free(response);
    signal_free(output);
}

static void test_lengths_around_each_segment(void **state)
{
    (void)state;
    static const size_t lengths[] = {1, 128, 129, 256, 257, 2048, 2049, 16384, 16385};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        assert_exact(lengths[i], 256);
        assert_exact(lengths[i], 99);
    }
}

static void test_ten_seconds(void **state)
{
    (void)state;
    assert_exact(10 * RIG_RATE, 48);
}

static void test_every_instruction_set(void **state)
{
    (void)state;
    for (size_t i = 0; kernels_supported(i); i++) {
        setenv("RTM_ISA", kernels_supported(i)->isa, 1);
        assert_exact(65536, 240);
    }
    unsetenv("RTM_ISA");
}

static void test_channels(void **state)
{
    (void)state;
    assert_routes_channels(CONVOLVER, 25000);
}

static void test_frames(void **state)
{
    (void)state;
    static const size_t short_frames[] = {48, 16, 21, 35, 105};
    static const size_t long_frames[] = {240, 128, 210, 256, 1792, 7680};
    assert_same_at_frames(CONVOLVER, 30000, short_frames, COUNT(short_frames));
    assert_same_at_frames(CONVOLVER, 30000, long_frames, COUNT(long_frames));
}

static void test_changes(void **state)
{
    (void)state;
    assert_change_reaches_the_past(CONVOLVER, 16384, 2048);
    assert_change_reaches_the_past(CONVOLVER, 60000, 16384);
    assert_changes_without_a_click(CONVOLVER, 1000);
    assert_changes_without_a_click(CONVOLVER, 20000);
}

static void test_restart(void **state)
{
    (void)state;
    assert_restart_forgets(CONVOLVER, 40000);
}

static void test_gpb_covers_the_response_that_fades_out(void **state)
{
    (void)state;
    Signal response = response_noise(1, 200000);
    Rig *rig = rig_with_response(CONVOLVER, (RigShape){1, FRAME, false}, response);
    double long_ns = rig->setup.gpb_ns;
    rig_run(rig);
    rig_set_file(rig, "file", "");
    assert_true(rig_design(rig));
    assert_below(0.8 * long_ns, rig->setup.gpb_ns);
    rig_close(rig);
    signal_free(response);
}

/* It lasts until the next call. */
static const char *settings_with(const char *name, const char *more)
{
    static char json[4200];
    snprintf(json, sizeof json, "{\"file\": \"%s\"%s}", scratch_path(name), more);
    return json;
}

/* The input is several times the room, so every ring goes round. */
static void test_max_seconds_on_the_engine(void **state)
{
    (void)state;
    Signal input = signal_noise(2, 100000);
    Signal response = response_noise(2, 19201);
    response_save("long.wav", response, 96000, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    response.length--;
    response_save("fits.wav", response, 96000, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    Circuit circuit = circuit_open("convolver", settings_with("fits.wav", ", \"max_seconds\": 0.2"),
                                   .rate = 96000, .frame = 8192, .channels = 2);
    refused(DSPSetParameters(circuit.module, settings_with("long.wav", "")), kdspBadParameter,
            "raise max_seconds");
    Signal output = circuit_run(&circuit, input);
    assert_below(convolved_error_db(input, output, response, 0), -120);
    circuit_close(&circuit);
    signal_free(input);
    signal_free(response);
    signal_free(output);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(test_lengths_around_each_segment),
        scratch_test(test_ten_seconds),
        scratch_test(test_every_instruction_set),
        scratch_test(test_channels),
        scratch_test(test_frames),
        scratch_test(test_changes),
        scratch_test(test_restart),
        scratch_test(test_gpb_covers_the_response_that_fades_out),
        api_test(test_max_seconds_on_the_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
