#include "eq/entry.h"
#include "support/suite.h"

enum {
    FRAME = 240,
    FADE = RIG_RATE / 50,
};

static const Band ten_bands[] = {
    {BAND_PEAK, 20, 4, 9},         {BAND_LOWSHELF, 105, 0.7, -5}, {BAND_PEAK, 150, 1, 3},
    {BAND_PEAK, 300, 2, -4},       {BAND_NOTCH, 700, 30, 0},      {BAND_PEAK, 1400, 1.4, 2},
    {BAND_ALLPASS, 2500, 1, 0},    {BAND_PEAK, 5000, 6, -7},      {BAND_HIGHSHELF, 10000, 0.7, 4},
    {BAND_LOWPASS, 20000, 0.7, 0},
};

static void set_bands(Rig *rig, const Band *bands, size_t count)
{
    static Entry entries[128];
    for (size_t k = 0; k < count; k++)
        entries[k] = (Entry){
            .type = bands[k].type, .freq = bands[k].freq, .q = bands[k].q, .db = bands[k].db};
    rig_set_list(rig, "bands", entries, count);
    assert_true(rig_design(rig));
}

static Rig *open_eq(RigShape shape, const Band *bands, size_t count)
{
    Rig *rig = rig_open("modules/eq.so", shape);
    set_bands(rig, bands, count);
    return rig;
}

static Signal equalise(Signal in, RigShape shape, const Band *bands, size_t count)
{
    Signal out = signal_copy(in);
    Rig *rig = open_eq(shape, bands, count);
    rig_process(rig, out, 0, out.length);
    rig_close(rig);
    return out;
}

static double error_db(RigShape shape, size_t frames, const Band *bands, size_t count)
{
    Signal in = signal_noise(shape.channels, frames * shape.frame);
    Signal out = equalise(in, shape, bands, count);
    double error = reference_error_db(in, out, bands, count);
    signal_free(in);
    signal_free(out);
    return error;
}

static Band random_band(int32_t type, double max_q, double max_db)
{
    return (Band){type, 20 * pow(1000, random_between(0, 1)), random_between(0.5, max_q),
                  random_between(-max_db, max_db)};
}

static void every_type_follows_its_prototype(void **state)
{
    (void)state;
    for (int32_t i = 0; i < 8 * BAND_RAW; i++) {
        Band band = random_band(i % BAND_RAW, 10, 24);
        assert_below(error_db((RigShape){2, FRAME, true}, 20, &band, 1), -120);
    }
}

static void a_20_hz_band_is_accurate(void **state)
{
    (void)state;
    RigShape shape = {2, FRAME, true};
    Signal in = signal_sine(2, (size_t)2 * RIG_RATE, 20, -12);
    Signal out = equalise(in, shape, ten_bands, COUNT(ten_bands));
    assert_below(reference_error_db(in, out, ten_bands, COUNT(ten_bands)), -140);
    assert_below(error_db(shape, 400, ten_bands, COUNT(ten_bands)), -140);
    signal_free(in);
    signal_free(out);
}

static void odd_shapes_are_accurate(void **state)
{
    (void)state;
    static const size_t channels[] = {1, 2, 3, 5, 64};
    static const size_t frames[] = {1, 3, 17, 257, 601};
    static const size_t counts[] = {1, 5, 17, 128};
    Band bands[128];
    for (size_t k = 0; k < COUNT(bands); k++)
        bands[k] = random_band(BAND_PEAK, 4, 3);

    for (size_t c = 0; c < COUNT(channels); c++) {
        for (size_t f = 0; f < COUNT(frames); f++) {
            for (size_t n = 0; n < COUNT(counts); n++) {
                RigShape shape = {channels[c], frames[f], n % 2 == 0};
                assert_below(error_db(shape, 2 + 100 / frames[f], bands, counts[n]), -120);
            }
        }
    }
}

static void no_bands_pass_every_bit(void **state)
{
    (void)state;
    Signal in = signal_noise(3, 900);
    in.samples[0] = -0.0F;
    in.samples[1] = __builtin_nansf("");
    for (int in_place = 0; in_place < 2; in_place++) {
        Signal out = equalise(in, (RigShape){3, 300, in_place}, NULL, 0);
        assert_true(signal_same_bits(in, out));
        signal_free(out);
    }
    signal_free(in);
}

static void a_band_at_half_the_rate_is_left_out(void **state)
{
    (void)state;
    const Band bands[] = {ten_bands[0], {BAND_LOWPASS, RIG_RATE / 2.0, 1, 0}, ten_bands[1]};
    Signal in = signal_noise(2, FADE);
    Signal out = signal_copy(in);
    Rig *rig = open_eq((RigShape){2, FRAME, true}, bands, COUNT(bands));
    rig_process(rig, out, 0, out.length);
    assert_non_null(strstr(rig->warning, "bands.1 "));
    assert_below(reference_error_db(in, out, ten_bands, 2), -120);
    rig_close(rig);
    signal_free(in);
    signal_free(out);
}

static void ringing_ends_within_the_tail(void **state)
{
    (void)state;
    Rig *rig = open_eq((RigShape){1, FRAME, true}, ten_bands, COUNT(ten_bands));
    Signal signal = signal_sine(1, (size_t)4 * RIG_RATE, 20, -12);
    memset(signal.samples + RIG_RATE, 0, (signal.length - RIG_RATE) * sizeof(float));
    rig_process(rig, signal, 0, signal.length);

    size_t end = signal.length;
    while (fabsf(signal.samples[end - 1]) < 1e-6F)
        end--;
    assert_in_range(rig->setup.tail, end - RIG_RATE, 2 * (end - RIG_RATE));
    rig_close(rig);
    signal_free(signal);
}

/* Every second change comes in the middle of the fade before it. */
static Signal play_changes(Signal in, size_t frame)
{
    static const size_t counts[] = {10, 3, 0, 7, 10};
    const size_t gap = 2 * (size_t)FRAME;
    Signal out = signal_copy(in);
    Rig *rig = rig_open("modules/eq.so", (RigShape){in.channels, frame, true});
    for (size_t i = 0; i * gap < out.length; i++) {
        set_bands(rig, ten_bands, counts[i % COUNT(counts)]);
        rig_process(rig, out, i * gap, (i + 1) * gap);
    }
    rig_close(rig);
    return out;
}

static void bits_do_not_depend_on_the_frame(void **state)
{
    (void)state;
    static const size_t frames[] = {1, 15, 16, 160, 480};
    Signal in = signal_noise(5, 20 * (size_t)FRAME);
    Signal expected = play_changes(in, FRAME);
    for (size_t i = 0; i < COUNT(frames); i++) {
        Signal out = play_changes(in, frames[i]);
        assert_true(signal_same_bits(out, expected));
        signal_free(out);
    }
    signal_free(in);
    signal_free(expected);
}

/* Every band is replaced at each jump, by settings far harsher than any preset. */
static void jumps_do_not_click(void **state)
{
    (void)state;
    Signal signal = signal_sine(1, 1000 * (size_t)FRAME, 200, -12);
    Rig *rig = rig_open("modules/eq.so", (RigShape){1, FRAME, true});
    for (size_t at = 0; at < signal.length;) {
        Band bands[4];
        size_t count = (size_t)random_between(0, 1000) % (COUNT(bands) + 1);
        for (size_t k = 0; k < count; k++) {
            bands[k] = random_band((int32_t)random_between(0, BAND_RAW), 2, 12);
            if (bands[k].type == BAND_PEAK)
                bands[k] = random_band(BAND_PEAK, 30, 24);
        }
        set_bands(rig, bands, count);
        size_t end = at + FRAME * (size_t)random_between(1, 8);
        end = end < signal.length ? end : signal.length;
        rig_process(rig, signal, at, end);
        at = end;
    }
    assert_below(click_db(signal), -70);
    rig_close(rig);
    signal_free(signal);
}

static void a_narrow_band_comes_in_without_a_ping(void **state)
{
    (void)state;
    const Band narrow = {BAND_PEAK, 5000, 30, 24};
    const size_t crest = RIG_RATE / 5 + 60;
    Signal signal = signal_sine(1, RIG_RATE / 2, 200, -12);
    Rig *rig = rig_open("modules/eq.so", (RigShape){1, 60, true});
    rig_process(rig, signal, 0, crest);
    set_bands(rig, &narrow, 1);
    rig_process(rig, signal, crest, signal.length);
    assert_below(click_db(signal), -90);
    rig_close(rig);
    signal_free(signal);
}

static void untouched_bands_play_on_through_a_change(void **state)
{
    (void)state;
    RigShape shape = {6, FRAME, true};
    Signal signal = signal_noise(6, 4 * (size_t)FADE);
    Signal expected = equalise(signal, shape, ten_bands, COUNT(ten_bands));
    Rig *rig = open_eq(shape, ten_bands, COUNT(ten_bands));
    rig_process(rig, signal, 0, FADE);
    set_bands(rig, ten_bands, COUNT(ten_bands));
    rig_process(rig, signal, FADE, signal.length);
    assert_true(signal_same_bits(signal, expected));
    rig_close(rig);
    signal_free(signal);
    signal_free(expected);
}

static void the_newest_design_wins_after_a_fade(void **state)
{
    (void)state;
    Signal in = signal_noise(1, 4 * (size_t)FADE);
    Signal out = signal_copy(in);
    Rig *rig = rig_open("modules/eq.so", (RigShape){1, FRAME, true});
    for (size_t i = 0; i < 4; i++) {
        set_bands(rig, ten_bands, 3 - i);
        rig_process(rig, out, i * FRAME, (i + 1) * FRAME);
    }
    rig_process(rig, out, 4 * (size_t)FRAME, out.length);

    const size_t settled = FRAME + 2 * FADE;
    assert_true(out.samples[settled - FRAME] != in.samples[settled - FRAME]);
    assert_memory_equal(out.samples + settled, in.samples + settled,
                        (in.length - settled) * sizeof(float));
    rig_close(rig);
    signal_free(in);
    signal_free(out);
}

static void a_restart_forgets_the_past(void **state)
{
    (void)state;
    RigShape shape = {2, FRAME, true};
    Signal past = signal_noise(2, FRAME);
    Signal signal = signal_noise(2, FADE);
    Signal expected = equalise(signal, shape, ten_bands, 4);
    Rig *rig = open_eq(shape, ten_bands, COUNT(ten_bands));
    rig_process(rig, past, 0, FRAME);
    set_bands(rig, ten_bands, 4);
    rig_process(rig, past, 0, FRAME);

    rig->frame.restart = true;
    rig_process(rig, signal, 0, signal.length);
    assert_true(signal_same_bits(signal, expected));
    rig_close(rig);
    signal_free(past);
    signal_free(signal);
    signal_free(expected);
}

static void the_budget_covers_the_design_that_fades_out(void **state)
{
    (void)state;
    Signal signal = signal_noise(2, 2 * (size_t)FADE);
    Rig *rig = open_eq((RigShape){2, FRAME, true}, ten_bands, COUNT(ten_bands));
    double heavy_ns = rig->setup.gpb_ns;
    rig_process(rig, signal, 0, FRAME);
    set_bands(rig, ten_bands, 1);
    assert_true(rig->setup.gpb_ns == heavy_ns);

    rig_process(rig, signal, FRAME, signal.length);
    set_bands(rig, ten_bands, 1);
    assert_below(rig->setup.gpb_ns, heavy_ns);
    rig_close(rig);
    signal_free(signal);
}

int main(void)
{
    struct CMUnitTest tests[] = {
        cmocka_unit_test(every_type_follows_its_prototype),
        cmocka_unit_test(a_20_hz_band_is_accurate),
        cmocka_unit_test(odd_shapes_are_accurate),
        cmocka_unit_test(no_bands_pass_every_bit),
        cmocka_unit_test(a_band_at_half_the_rate_is_left_out),
        cmocka_unit_test(ringing_ends_within_the_tail),
        cmocka_unit_test(bits_do_not_depend_on_the_frame),
        cmocka_unit_test(jumps_do_not_click),
        cmocka_unit_test(a_narrow_band_comes_in_without_a_ping),
        cmocka_unit_test(untouched_bands_play_on_through_a_change),
        cmocka_unit_test(the_newest_design_wins_after_a_fade),
        cmocka_unit_test(a_restart_forgets_the_past),
        cmocka_unit_test(the_budget_covers_the_design_that_fades_out),
    };
    return run_on_every_isa(tests, COUNT(tests));
}
