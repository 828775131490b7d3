/* Bypass and mute. */
#include "support/circuit.h"

#include <signal.h>

enum {
    LENGTH = 40 * FRAME,
    SETTLED = 30 * FRAME,
};

static void assert_ends_as(Signal out, Signal in, size_t lag, float gain)
{
    for (size_t c = 0; c < out.channels; c++)
        for (size_t i = SETTLED; i < LENGTH; i++)
            assert_true(out.samples[c * LENGTH + i] == gain * in.samples[c * LENGTH + i - lag]);
    signal_free(out);
}

static void a_bypass_is_exact_and_keeps_the_latency(void **state)
{
    (void)state;
    Circuit circuit =
        circuit_open("limiter", "{\"ceiling_db\": -40, \"lookahead_ms\": 7}", .channels = 3);
    size_t latency = module_info(circuit.module).latency;
    Signal in = signal_noise(3, LENGTH);
    assert_true(latency > FRAME);
    assert_ends_as(circuit_run_changing(&circuit, in, (const char *[]){"{\"bypass\": true}"}, 1),
                   in, latency, 1);
    assert_ends_as(circuit_run_changing(&circuit, in, (const char *[]){"{\"mute\": true}"}, 1), in,
                   latency, 0);
    Signal back = circuit_run_changing(&circuit, in,
                                       (const char *[]){"{\"mute\": false, \"bypass\": false}"}, 1);
    float peak = 0;
    for (size_t i = SETTLED; i < LENGTH; i++)
        peak = fmaxf(peak, fabsf(back.samples[i]));
    assert_true(peak > 0.005F && peak <= 0.01F);
    signal_free(back);
    signal_free(in);
}

static void a_bypass_given_at_load_holds_from_the_start_and_through_a_reset(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("gain", "{\"db\": -20, \"bypass\": true}", .channels = 2);
    Signal in = signal_noise(2, LENGTH);
    for (int turn = 0; turn < 2; turn++) {
        Signal out = circuit_run(&circuit, in);
        assert_true(signal_same_bits(in, out));
        signal_free(out);
        kill(device_info(circuit.device).pid, SIGKILL);
        inbox_await(circuit.device, kdspDSPResetMessage);
    }
    signal_free(in);
}

static void switching_makes_no_click(void **state)
{
    (void)state;
    static const char *const turns[] = {"{\"bypass\": true}", "{\"bypass\": false}",
                                        "{\"mute\": true}", "{\"bypass\": true, \"mute\": false}",
                                        "{\"bypass\": false}"};
    const char *changes[99];
    for (size_t i = 0; i < COUNT(changes); i++)
        changes[i] = turns[i % COUNT(turns)];
    /* With three frames between them, each change comes in the middle of the last one's fade. */
    for (size_t frames = 3; frames < 20; frames += 10) {
        Circuit circuit = circuit_open("limiter", "{\"ceiling_db\": -30}", .channels = 1);
        Signal in = signal_sine(1, 100 * frames * FRAME, 210, -12);
        Signal out = circuit_run_changing(&circuit, in, changes, COUNT(changes));
        assert_below(click_db(out), -80);
        signal_free(out);
        signal_free(in);
        circuit_close(&circuit);
    }
}

static void a_muted_generator_leaves_the_mix_alone(void **state)
{
    (void)state;
    float played[FRAME];
    DSPDevice *device = mono_device();
    Stream player = player_start(device);
    Stream tap = tap_start(device);
    DSPTask *task = task_new(device, "hum");
    DSPModule *tone = module_load(task, "tone", OPTIONS(.parameters = "{\"mute\": true}"));
    join(section(tone, "out"), sound_mix(device));
    task_start_at(task, kdspPlayPoint);
    refused(DSPSetParameter(tone, "bypass", 1), kdspBadParameter, "no such parameter");

    noise(played, FRAME, 1);
    fifo_put(player.in, played, FRAME);
    ok(DSPStepFrames(device, 1));
    assert_fifo_gives(tap.out, played, FRAME);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(a_bypass_is_exact_and_keeps_the_latency),
        api_test(a_bypass_given_at_load_holds_from_the_start_and_through_a_reset),
        api_test(switching_makes_no_click),
        api_test(a_muted_generator_leaves_the_mix_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
