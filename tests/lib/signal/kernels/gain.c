#include "support/suite.h"

enum {
    FRAME = 240,
    RAMP = RIG_RATE / 50,
};

static void set(Rig *rig, const char *parameter, double value)
{
    rig_set(rig, parameter, value);
    assert_true(rig_design(rig));
}

static void assert_passes_every_bit(const char *module)
{
    Signal in = signal_noise(3, 170);
    in.samples[0] = -0.0F;
    in.samples[1] = __builtin_nansf("");
    for (int in_place = 0; in_place < 2; in_place++) {
        Signal out = signal_copy(in);
        Rig *rig = rig_open(module, (RigShape){3, 17, in_place});
        rig_process(rig, out, 0, out.length);
        assert_true(signal_same_bits(in, out));
        rig_close(rig);
        signal_free(out);
    }
    signal_free(in);
}

static void unity_passes_every_bit(void **state)
{
    (void)state;
    assert_passes_every_bit("modules/gain.so");
    assert_passes_every_bit("modules/pass.so");
}

static void a_restart_takes_the_setting_at_once(void **state)
{
    (void)state;
    Signal in = signal_noise(3, 37);
    Rig *rig = rig_open("modules/gain.so", (RigShape){3, 37, false});
    for (int invert = 0; invert < 2; invert++) {
        Signal out = signal_copy(in);
        set(rig, "db", -6);
        set(rig, "invert", invert);
        rig->frame.restart = true;
        rig_process(rig, out, 0, out.length);
        double factor = invert ? -from_db(-6) : from_db(-6);
        for (size_t i = 0; i < in.channels * in.length; i++)
            assert_below(fabs(out.samples[i] - in.samples[i] * factor), 1e-7);
        signal_free(out);
    }
    rig_close(rig);
    signal_free(in);
}

static void muting_takes_20_ms_and_ends_in_true_silence(void **state)
{
    (void)state;
    const size_t frame = 100;
    Signal signal = signal_silence(1, 12 * frame);
    for (size_t i = 0; i < signal.length; i++)
        signal.samples[i] = -1;
    Rig *rig = rig_open("modules/gain.so", (RigShape){1, frame, true});
    rig_process(rig, signal, 0, frame);
    set(rig, "mute", true);
    rig_process(rig, signal, frame, signal.length);

    for (size_t i = frame; i < frame + RAMP; i++)
        assert_true(signal.samples[i] > signal.samples[i - 1]);
    assert_below(signal.samples[frame + RAMP / 2], -0.1);
    for (size_t i = frame + RAMP; i < signal.length; i++)
        assert_true(signal.samples[i] == 0 && !signbit(signal.samples[i]));
    rig_close(rig);
    signal_free(signal);
}

/* Two jumps in three come in the middle of a ramp. The loudest setting is +12 dB. */
static Signal play_jumps(Signal in, size_t frame)
{
    static const double levels[] = {12, -40, 0, 12, 12, -3, 6};
    Signal out = signal_copy(in);
    Rig *rig = rig_open("modules/gain.so", (RigShape){in.channels, frame, true});
    for (size_t i = 0, at = 0; at < out.length; i++) {
        size_t end = at + (size_t)FRAME * (i % 3 == 2 ? 6 : 2);
        rig_set(rig, "mute", i % 11 == 10);
        rig_set(rig, "invert", i % 5 == 4);
        set(rig, "db", levels[i % COUNT(levels)]);
        rig_process(rig, out, at, end);
        at = end;
    }
    rig_close(rig);
    return out;
}

static void jumps_neither_click_nor_overshoot(void **state)
{
    (void)state;
    Signal in = signal_sine(1, 400 * (size_t)FRAME, 213, -12);
    Signal out = play_jumps(in, FRAME);
    assert_below(click_db(out), -85);
    for (size_t i = 0; i < in.length; i++)
        assert_below(fabsf(out.samples[i]) - fabsf(in.samples[i]) * from_db(12), 1e-6);
    signal_free(in);
    signal_free(out);
}

static void bits_do_not_depend_on_the_frame(void **state)
{
    (void)state;
    static const size_t frames[] = {1, 15, 16, 480};
    Signal in = signal_noise(3, 100 * (size_t)FRAME);
    Signal expected = play_jumps(in, FRAME);
    for (size_t i = 0; i < COUNT(frames); i++) {
        Signal out = play_jumps(in, frames[i]);
        assert_true(signal_same_bits(out, expected));
        signal_free(out);
    }
    signal_free(in);
    signal_free(expected);
}

int main(void)
{
    struct CMUnitTest tests[] = {
        cmocka_unit_test(unity_passes_every_bit),
        cmocka_unit_test(a_restart_takes_the_setting_at_once),
        cmocka_unit_test(muting_takes_20_ms_and_ends_in_true_silence),
        cmocka_unit_test(jumps_neither_click_nor_overshoot),
        cmocka_unit_test(bits_do_not_depend_on_the_frame),
    };
    return run_on_every_isa(tests, COUNT(tests));
}
