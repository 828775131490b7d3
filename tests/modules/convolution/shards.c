/* Separable modules: instances that share out the channels, against one that has them all. */
#include "convolved.h"
#include "eq/entry.h"

enum {
    CHANNELS = 7,
    MAX_SHARDS = CHANNELS,
    CHANGES = 4,
    CHANGE_SAMPLES = 6000,
};

/* Gives a rig the settings for that change. The third comes a frame after the second. */
typedef void Change(Rig *rig, size_t change);

typedef struct Trial {
    const char *module;
    Change *change;
    size_t frame, frames_a_change;
} Trial;

/* Noise, with stretches of silence in which filters ring down to zeros of either sign. */
static Signal noise_with_gaps(size_t length)
{
    Signal signal = signal_noise(CHANNELS, length);
    for (size_t i = 0; i < CHANNELS * length; i++)
        if (i % length % CHANGE_SAMPLES > CHANGE_SAMPLES / 2)
            signal.samples[i] *= 0;
    return signal;
}

/* Filters some of the channels in place, and returns the rig as the last change left it. */
static Rig *play(Trial trial, Signal all, size_t first, size_t count)
{
    Rig *rig = rig_open_shard(trial.module, (RigShape){count, trial.frame, count % 2}, first,
                              count == CHANNELS ? 0 : CHANNELS);
    Signal own = {count, all.length, all.samples + first * all.length};
    size_t span = trial.frames_a_change * trial.frame;
    const size_t ends[CHANGES] = {span, span + trial.frame, 2 * span, 3 * span};
    assert_true(rig->setup.separable);
    for (size_t change = 0; change < CHANGES; change++) {
        trial.change(rig, change);
        assert_true(rig_design(rig));
        rig_process(rig, own, change ? ends[change - 1] : 0, ends[change]);
    }
    return rig;
}

static void assert_shards_match_at(Trial trial)
{
    static const size_t splits[][MAX_SHARDS] = {{1, 6}, {3, 4}, {2, 1, 1, 3}};
    Signal input = noise_with_gaps(3 * trial.frames_a_change * trial.frame);
    Signal expected = signal_copy(input);
    Rig *whole = play(trial, expected, 0, CHANNELS);
    for (size_t s = 0; s < COUNT(splits); s++) {
        Signal output = signal_copy(input);
        for (size_t i = 0, first = 0; first < CHANNELS; first += splits[s][i++]) {
            Rig *shard = play(trial, output, first, splits[s][i]);
            assert_int_equal(shard->setup.latency, whole->setup.latency);
            assert_int_equal(shard->setup.tail, whole->setup.tail);
            assert_string_equal(shard->warning, whole->warning);
            assert_below(shard->setup.gpb_ns, whole->setup.gpb_ns);
            rig_close(shard);
        }
        assert_true(signal_same_bits(output, expected));
        signal_free(output);
    }
    rig_close(whole);
    signal_free(expected);
    signal_free(input);
}

static void assert_shards_match(const char *module, Change *change)
{
    assert_shards_match_at((Trial){module, change, 240, CHANGE_SAMPLES / 240});
    assert_shards_match_at((Trial){module, change, 37, CHANGE_SAMPLES / 37});
}

static void change_nothing(Rig *rig, size_t change)
{
    (void)rig;
    (void)change;
}

static void change_gain(Rig *rig, size_t change)
{
    rig_set(rig, "db", -3.0 * (double)change);
}

static void change_delay(Rig *rig, size_t change)
{
    rig_set(rig, "as_latency", true);
    rig_set(rig, "samples", 40 + 100.5 * (double)change);
}

static void change_volume(Rig *rig, size_t change)
{
    rig_set(rig, "volume_db", change == 2 ? 0 : -10.0 * (double)(change + 1));
}

static void plain_modules_match(void **state)
{
    (void)state;
    assert_shards_match("modules/pass.so", change_nothing);
    assert_shards_match("modules/gain.so", change_gain);
    assert_shards_match("modules/delay.so", change_delay);
    assert_shards_match("modules/loudness.so", change_volume);
}

/* Channels have different numbers of bands, or none, and one band names a missing channel. */
static void change_bands(Rig *rig, size_t change)
{
    static const double some[] = {1, 2, 5, 6, 9};
    static const Entry bands[] = {
        {BAND_LOWPASS, 11000, 0.6, .channels = {some, 4}},
        {BAND_PEAK, 12000, 0.6, 5, .channels = {some + 1, 2}},
        {BAND_HIGHPASS, 13000, 0.7, .channels = {some + 2, 3}},
        {BAND_LOWSHELF, 200, 0.7, 4, .channels = {some, 1}},
        {BAND_PEAK, 900, 3, .db = -6},
        {BAND_LOWPASS, 11000, .q = 0.6},
        {BAND_GAIN, 1000, 1, .db = -40},
    };
    static const size_t firsts[CHANGES] = {0, 1, 0, 5};
    static const size_t counts[CHANGES] = {2, 4, 3, 2};
    rig_set_list(rig, "bands", bands + firsts[change], counts[change]);
}

/* As on a DSP, where it makes negative zeros common. */
static void flush_denormals(void)
{
#ifdef __x86_64__
    const unsigned flush_both_ways = 0x8040;
    __builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | flush_both_ways);
#endif
}

static void eq_matches(void **state)
{
    (void)state;
    for (size_t i = 0; kernels_supported(i); i++) {
        setenv("RTM_ISA", kernels_supported(i)->isa, 1);
        assert_shards_match("modules/eq.so", change_bands);
    }
    unsetenv("RTM_ISA");
}

/* One for each channel; the same but for the last; one for all; and one to be resampled. */
static const char *const response_names[CHANGES] = {"each.wav", "last.wav", "one.wav", "slow.wav"};

static void save_responses(size_t taps)
{
    const int format = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
    Signal response = response_noise(CHANNELS, taps);
    response_save(response_names[0], response, RIG_RATE, format);
    response.samples[(CHANNELS - 1) * taps] += 1;
    response_save(response_names[1], response, RIG_RATE, format);
    response_save(response_names[2], (Signal){1, taps, response.samples}, RIG_RATE, format);
    response_save(response_names[3], (Signal){CHANNELS, 100, response.samples}, 44100, format);
    signal_free(response);
}

static void change_response(Rig *rig, size_t change)
{
    rig_set_file(rig, "file", response_names[change]);
    change_gain(rig, change);
}

static void fir_matches(void **state)
{
    (void)state;
    save_responses(150);
    assert_shards_match("modules/fir.so", change_response);
}

static void convolver_matches(void **state)
{
    (void)state;
    save_responses(5000);
    assert_shards_match("modules/convolver.so", change_response);
    save_responses(20000);
    assert_shards_match_at((Trial){"modules/convolver.so", change_response, 500, 40});
}

static void change_curve(Rig *rig, size_t change)
{
    static const double freq_and_db[] = {300, 4, 5000, -3};
    static const double some[] = {0, 3, 6, 8};
    rig_set_list(rig, "points", freq_and_db, change == 3 ? 2 : 0);
    rig_set_list(rig, "channels", some, change == 2 ? 0 : change + 1);
    rig_set(rig, "db", -2);
}

static void graphic_eq_matches(void **state)
{
    (void)state;
    assert_shards_match_at((Trial){"modules/graphic_eq.so", change_curve, 100, 30});
}

static void a_response_must_suit_all_the_channels(void **state)
{
    (void)state;
    Signal response = response_noise(4, 10);
    response_save("four.wav", response, RIG_RATE, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    for (size_t count = 2; count <= 4; count += 2) {
        Rig *rig = rig_open_shard("modules/fir.so", (RigShape){count, 64, false}, 1, CHANNELS);
        rig_set_file(rig, "file", "four.wav");
        assert_false(rig_design(rig));
        assert_non_null(strstr(rig->refusal, "it has 4 channels, and the module has 7"));
        rig_close(rig);
    }
    signal_free(response);
}

static void stereo_filters_are_not_separable(void **state)
{
    (void)state;
    const char *const modules[] = {"modules/fir.so", "modules/convolver.so", "modules/eq.so",
                                   "modules/loudness.so"};
    for (size_t i = 0; i < COUNT(modules); i++) {
        Rig *rig = rig_open(modules[i], (RigShape){2, 64, false});
        assert_false(rig->setup.separable);
        rig_close(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(plain_modules_match),
        cmocka_unit_test(eq_matches),
        scratch_test(fir_matches),
        scratch_test(convolver_matches),
        cmocka_unit_test(graphic_eq_matches),
        scratch_test(a_response_must_suit_all_the_channels),
        cmocka_unit_test(stereo_filters_are_not_separable),
    };
    flush_denormals();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
