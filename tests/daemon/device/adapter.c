/* Devices whose rate or channels are not ours. */
#include "rig.h"
#include "tone.h"

#include "device/toolkit/adapter.h"
#include "support/test.h"

#include <math.h>

enum {
    FRAMES = 40,
    SETTLING = 1000, /* samples */
};

static Adapter adapter_for(uint32_t channels, Signal device, AdapterRole role)
{
    Adapter adapter;
    SoundConfig config = rig_config("null", "null", false);
    config.channels = channels;
    assert_true(adapter_open(&adapter, &config, device, role));
    return adapter;
}

static void expect_tone(const float *samples, size_t count, double rate)
{
    ToneFit fit = tone_fit(samples + 2 * SETTLING, count - SETTLING);
    assert_true(fabs(fit.frequency * rate - 997) < 1e-3);
    assert_true(fabs(fit.level - 0.9) < 1e-4);
    assert_true(fit.noise_db < -125);
}

static void another_rate_keeps_the_pitch_both_ways(void **state)
{
    (void)state;
    static const uint32_t rates[] = {16000, 44100, 96000};
    static float heard[3 * FRAMES * FRAME_VALUES];
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        Adapter out = adapter_for(2, (Signal){rates[i], 2}, ADAPTER_PLAYS);
        size_t played = 0;
        for (size_t k = 0; k < FRAMES; k++) {
            float frame[FRAME_VALUES];
            tone_fill(frame, k * FRAME, FRAME, 997.0 / RATE);
            size_t count = adapter_play(&out, frame);
            assert_true(count <= out.most);
            memcpy(heard + 2 * played, out.samples, 2 * count * sizeof *heard);
            played += count;
        }
        expect_tone(heard, played, rates[i]);
        adapter_close(&out);

        Adapter in = adapter_for(2, (Signal){rates[i], 2}, ADAPTER_CAPTURES);
        for (size_t k = 0, taken = 0; k < FRAMES; k++) {
            assert_true(in.due <= in.most);
            tone_fill(in.samples, taken, in.due, 997.0 / rates[i]);
            taken += in.due;
            adapter_capture(&in, heard + k * FRAME_VALUES);
        }
        expect_tone(heard, FRAMES * FRAME, RATE);
        adapter_close(&in);
    }
}

/* Channel c of the source holds c + 1. */
static void expect_channels(AdapterRole role, uint32_t from, uint32_t to, const float *expected)
{
    bool plays = role == ADAPTER_PLAYS;
    float frame[4 * FRAME];
    Adapter adapter = adapter_for(plays ? from : to, (Signal){RATE, plays ? to : from}, role);
    for (size_t i = 0; i < from * FRAME; i++)
        (plays ? frame : adapter.samples)[i] = (float)(i % from + 1);
    if (plays)
        assert_int_equal(adapter_play(&adapter, frame), FRAME);
    else
        adapter_capture(&adapter, frame);
    for (size_t i = 0; i < FRAME; i++)
        assert_memory_equal((plays ? adapter.samples : frame) + i * to, expected,
                            to * sizeof(float));
    adapter_close(&adapter);
}

static void channels_go_by_number_and_mono_is_shared(void **state)
{
    (void)state;
    expect_channels(ADAPTER_PLAYS, 2, 4, (float[]){1, 2, 0, 0});
    expect_channels(ADAPTER_PLAYS, 4, 2, (float[]){1, 2});
    expect_channels(ADAPTER_PLAYS, 2, 1, (float[]){1.5F});
    expect_channels(ADAPTER_PLAYS, 1, 4, (float[]){1, 1, 0, 0});
    expect_channels(ADAPTER_CAPTURES, 1, 4, (float[]){1, 1, 1, 1});
    expect_channels(ADAPTER_CAPTURES, 4, 1, (float[]){1});
    expect_channels(ADAPTER_CAPTURES, 2, 3, (float[]){1, 2, 0});
}

/* Takes the samples that are due from the signal, and returns where the next begin. */
static size_t signal_capture(Adapter *adapter, size_t first, float *frame)
{
    size_t due = adapter->due;
    for (size_t i = 0; i < due * CHANNELS; i++)
        adapter->samples[i] = rig_signal(first * CHANNELS + i);
    adapter_capture(adapter, frame);
    return first + due;
}

static void turning_to_follow_loses_and_repeats_no_sample(void **state)
{
    (void)state;
    float heard[4 * FRAME_VALUES];
    Adapter adapter = adapter_for(CHANNELS, (Signal){RATE, CHANNELS}, ADAPTER_STANDS_BY);
    assert_int_equal(adapter.delay, 0);
    size_t taken = 0;
    for (size_t frame = 0; frame < 4; frame++) {
        if (frame == 2) {
            assert_true(adapter_follow(&adapter, FRAME));
            taken = signal_capture(&adapter, taken, adapter.between);
        }
        /* The frame is planned by now, so this is for the next. */
        if (frame == 3)
            resampler_steer(adapter.resampler, 1000);
        taken = signal_capture(&adapter, taken, heard + frame * FRAME_VALUES);
    }
    assert_non_null(adapter.resampler);
    rig_expect(heard, 0, 4);
    adapter_close(&adapter);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_rate_keeps_the_pitch_both_ways),
        cmocka_unit_test(channels_go_by_number_and_mono_is_shared),
        cmocka_unit_test(turning_to_follow_loses_and_repeats_no_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
