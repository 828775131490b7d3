#include "support/suite.h"

enum {
    LENGTH = 300,
    PAIRS = 3,
    MAX_SECTIONS = 130,
};

/* A different filter in every section and lane, so that any mix-up shows. */
typedef struct Cascade {
    size_t count;
    Coefficients design[2 * PAIRS][MAX_SECTIONS];
    Biquad sections[PAIRS * MAX_SECTIONS];
    Pair samples[PAIRS][LENGTH];
} Cascade;

static void cascade_randomise(Cascade *cascade, size_t count)
{
    *cascade = (Cascade){.count = count};
    for (size_t c = 0; c < COUNT(cascade->design); c++) {
        for (size_t k = 0; k < count; k++) {
            Band band = {BAND_PEAK, 20 * pow(1000, random_between(0, 1)), random_between(0.5, 4),
                         random_between(-3, 3)};
            Coefficients f = cascade->design[c][k] = reference_design(&band);
            Biquad *section = &cascade->sections[c / 2 * count + k];
            section->b0.lane[c % 2] = f.b0;
            section->b1.lane[c % 2] = f.b1;
            section->b2.lane[c % 2] = f.b2;
            section->a1.lane[c % 2] = f.a1;
            section->a2.lane[c % 2] = f.a2;
        }
        for (size_t i = 0; i < LENGTH; i++)
            cascade->samples[c / 2][i].lane[c % 2] = random_between(-1, 1);
    }
}

/* Each piece is on the heap at its exact size, between cmocka's guard bytes. */
static void cascade_run(Cascade *cascade, const Kernels *kernels, size_t piece)
{
    for (size_t at = 0; at < LENGTH; at += piece) {
        size_t length = LENGTH - at < piece ? LENGTH - at : piece;
        Pair *samples = test_malloc(PAIRS * length * sizeof *samples);
        for (size_t p = 0; p < PAIRS; p++)
            memcpy(samples + p * length, &cascade->samples[p][at], length * sizeof *samples);
        kernels->cascade(cascade->sections, cascade->count, samples, length, PAIRS);
        for (size_t p = 0; p < PAIRS; p++)
            memcpy(&cascade->samples[p][at], samples + p * length, length * sizeof *samples);
        test_free(samples);
    }
}

static void cascade_matches_direct_form(void **state)
{
    static Cascade before;
    static Cascade after;
    for (size_t count = 0; count <= MAX_SECTIONS; count++) {
        cascade_randomise(&before, count);
        after = before;
        cascade_run(&after, *state, 101);

        for (size_t c = 0; c < COUNT(before.design); c++) {
            double expected[LENGTH];
            for (size_t i = 0; i < LENGTH; i++)
                expected[i] = before.samples[c / 2][i].lane[c % 2];
            for (size_t k = 0; k < count; k++)
                reference_filter(before.design[c][k], expected, LENGTH);
            for (size_t i = 0; i < LENGTH; i++)
                assert_below(fabs(after.samples[c / 2][i].lane[c % 2] - expected[i]), 1e-9);
        }
    }
}

static void cascade_bits_do_not_depend_on_length(void **state)
{
    static Cascade before;
    static Cascade whole;
    static Cascade cut;
    for (size_t count = 1; count <= 41; count++) {
        cascade_randomise(&before, count);
        whole = before;
        cascade_run(&whole, *state, LENGTH);
        for (size_t piece = 1; piece <= 21; piece++) {
            cut = before;
            cascade_run(&cut, *state, piece);
            assert_memory_equal(&cut, &whole, sizeof cut);
        }
    }
}

static void vector_sets_give_the_same_bits(void **state)
{
    (void)state;
    static Cascade before;
    static Cascade fastest;
    static Cascade other;
    if (!kernels_supported(2))
        skip();
    cascade_randomise(&before, 31);
    fastest = other = before;
    cascade_run(&fastest, kernels_supported(0), 240);
    cascade_run(&other, kernels_supported(1), 240);
    assert_memory_equal(&other, &fastest, sizeof other);
}

static void level_kernels_stop_at_the_length(void **state)
{
    const Kernels *kernels = *state;
    Signal in = signal_noise(1, 80);
    Signal gains = signal_noise(1, 80);
    for (size_t length = 0; length < in.length; length++) {
        Signal scaled = signal_copy(in);
        Signal multiplied = signal_copy(in);
        kernels->scale(scaled.samples + 1, in.samples + 1, 0.3F, length);
        kernels->multiply(multiplied.samples + 1, in.samples + 1, gains.samples + 1, length);
        for (size_t i = 0; i < in.length; i++) {
            bool inside = i >= 1 && i <= length;
            assert_true(scaled.samples[i] == in.samples[i] * (inside ? 0.3F : 1));
            assert_true(multiplied.samples[i] == in.samples[i] * (inside ? gains.samples[i] : 1));
        }
        signal_free(scaled);
        signal_free(multiplied);
    }
    signal_free(in);
    signal_free(gains);
}

static void the_environment_chooses_the_set(void **state)
{
    assert_ptr_equal(kernels_choose(NULL), *state);
}

static void the_fastest_set_is_the_default(void **state)
{
    (void)state;
    unsetenv("RTM_ISA");
    assert_ptr_equal(kernels_choose(NULL), kernels_supported(0));
    setenv("RTM_ISA", "", 1);
    assert_ptr_equal(kernels_choose(NULL), kernels_supported(0));
}

static void a_set_that_cannot_run_is_refused(void **state)
{
    (void)state;
    const char *foreign = strcmp(kernels_supported(0)->isa, "neon") == 0 ? "avx2" : "neon";
    const char *names[] = {"fastest", foreign};
    const char *modules[] = {"modules/eq.so", "modules/gain.so"};
    for (size_t i = 0; i < COUNT(names) * COUNT(modules); i++) {
        setenv("RTM_ISA", names[i % 2], 1);
        Rig *rig = rig_open(modules[i / 2], (RigShape){.channels = 2, .frame = 240});
        assert_null(rig->frame.design);
        assert_non_null(strstr(rig->refusal, "RTM_ISA"));
        assert_non_null(strstr(rig->refusal, names[i % 2]));
        assert_non_null(strstr(rig->refusal, "plain"));
        rig_close(rig);
    }
}

int main(void)
{
    struct CMUnitTest each[] = {
        cmocka_unit_test(cascade_matches_direct_form),
        cmocka_unit_test(cascade_bits_do_not_depend_on_length),
        cmocka_unit_test(level_kernels_stop_at_the_length),
        cmocka_unit_test(the_environment_chooses_the_set),
    };
    const struct CMUnitTest once[] = {
        cmocka_unit_test(vector_sets_give_the_same_bits),
        cmocka_unit_test(the_fastest_set_is_the_default),
        cmocka_unit_test(a_set_that_cannot_run_is_refused),
    };
    int failures = run_on_every_isa(each, COUNT(each));
    return failures + cmocka_run_group_tests(once, NULL, NULL);
}
