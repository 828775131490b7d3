#include "support/suite.h"

enum {
    FRAME = 240
};

static Rig *open_tone(size_t channels, double freq, double db)
{
    Rig *rig = rig_open("modules/tone.so", (RigShape){.channels = channels, .frame = FRAME});
    rig_set(rig, "freq", freq);
    rig_set(rig, "db", db);
    assert_true(rig_design(rig));
    return rig;
}

static void the_phase_does_not_drift(void **state)
{
    (void)state;
    const size_t minutes = 10;
    Signal expected = signal_sine(3, FRAME, 19997, -6);
    Signal out = signal_silence(3, FRAME);
    Rig *rig = open_tone(3, 19997, -6);
    for (size_t i = 0; i < minutes * 60 * RIG_RATE / FRAME; i++)
        rig_run(rig);
    rig_process(rig, out, 0, FRAME);
    assert_below(reference_error_db(expected, out, NULL, 0), -135);
    rig_close(rig);
    signal_free(expected);
    signal_free(out);
}

static void changes_glide_and_arrive(void **state)
{
    (void)state;
    const size_t gap = 2 * (size_t)FRAME;
    Signal signal = signal_silence(1, 200 * gap);
    Rig *rig = open_tone(1, 200, -12);
    for (size_t i = 0; i < 100; i++) {
        rig_process(rig, signal, i * gap, (i + 1) * gap);
        rig_set(rig, "freq", i % 2 ? 1000 : random_between(50, 1000));
        rig_set(rig, "db", i % 2 ? -6 : random_between(-60, 0));
        assert_true(rig_design(rig));
    }
    rig_process(rig, signal, 100 * gap, signal.length);
    assert_below(click_db(signal), -85);

    /* At 1 kHz, samples 12 apart are a sine and its cosine. */
    for (size_t i = 102 * gap; i + 12 < signal.length; i++)
        assert_below(fabs(hypotf(signal.samples[i], signal.samples[i + 12]) - from_db(-6)), 1e-6);
    rig_close(rig);
    signal_free(signal);
}

static void half_the_rate_is_refused(void **state)
{
    (void)state;
    Rig *rig = open_tone(1, RIG_RATE / 2.0 - 1, -12);
    rig_set(rig, "freq", RIG_RATE / 2.0);
    assert_false(rig_design(rig));
    assert_string_equal(rig->refused_parameter, "freq");
    rig_close(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_phase_does_not_drift),
        cmocka_unit_test(changes_glide_and_arrive),
        cmocka_unit_test(half_the_rate_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
