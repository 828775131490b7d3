#include "modules/measure.h"

enum {
    LENGTH = 48000
};

/* In steps. It checks that each output is a whole number of them. */
static Signal dither_error(Signal input, int bits, const char *shaping)
{
    const char *parameters = formatted("{\"bits\": %d, \"shaping\": \"%s\"}", bits, shaping);
    Signal error = render("dither", parameters, input, .frame = 1000);
    for (size_t i = 0; i < input.channels * input.length; i++) {
        double level = ldexp(error.samples[i], bits - 1);
        assert_true(level == floor(level));
        error.samples[i] = (float)(level - ldexp(input.samples[i], bits - 1));
    }
    return error;
}

/* Each channel holds a constant, a quarter of a step above the last. */
static void the_error_does_not_depend_on_the_signal(void **state)
{
    (void)state;
    static const int depths[] = {8, 16, 24};
    for (size_t d = 0; d < COUNT(depths); d++) {
        Signal input = signal_silence(4, LENGTH);
        for (size_t c = 0; c < input.channels; c++)
            for (size_t i = 0; i < LENGTH; i++)
                input.samples[c * LENGTH + i] = ldexpf((float)c / 4, 1 - depths[d]);
        Signal error = dither_error(input, depths[d], "none");

        for (size_t c = 0; c < input.channels; c++) {
            Signal one = signal_channel(error, c);
            double sum = 0;
            for (size_t i = 0; i < LENGTH; i++) {
                assert_below(fabsf(one.samples[i]), 1.5);
                sum += one.samples[i];
            }
            assert_near(sum / LENGTH, 0, 0.01);
            assert_near(signal_rms(one), 0.5, 0.01);
            assert_near(signal_correlation(one, signal_channel(error, (c + 1) % 4)), 0, 0.02);
        }
        signal_free(input);
        signal_free(error);
    }
}

static double third_harmonic_db(Signal error)
{
    return 10 * log10(signal_density(error, 3 * 441.0 / RIG_RATE, LENGTH) / 0.25);
}

/* Levels are relative to the noise that dither should leave in that bin. */
static void it_removes_the_harmonics_that_rounding_makes(void **state)
{
    (void)state;
    Signal input = signal_sine(1, LENGTH, 441, to_db(1.2 / 32768));
    Signal rounded = signal_copy(input);
    for (size_t i = 0; i < LENGTH; i++)
        rounded.samples[i] = roundf(input.samples[i] * 32768) - input.samples[i] * 32768;
    Signal dithered = dither_error(input, 16, "none");

    assert_below(20, third_harmonic_db(rounded));
    for (int harmonic = 1; harmonic < 10; harmonic++)
        assert_below(signal_density(dithered, harmonic * 441.0 / RIG_RATE, LENGTH), 0.25 * 10);
    signal_free(input);
    signal_free(rounded);
    signal_free(dithered);
}

static void shaping_tilts_the_error_by_its_order(void **state)
{
    (void)state;
    static const char *const shapings[] = {"none", "first_order", "second_order"};
    static const double frequencies[] = {0.04, 0.1, 0.25, 0.45};
    Signal input = signal_noise(1, 2 * LENGTH);
    for (size_t order = 0; order < COUNT(shapings); order++) {
        Signal error = dither_error(input, 16, shapings[order]);
        for (size_t f = 0; f < COUNT(frequencies); f++) {
            double expected = 0.25 * pow(2 * sin(M_PI * frequencies[f]), 2 * (double)order);
            assert_near(10 * log10(signal_density(error, frequencies[f], 256) / expected), 0, 0.7);
        }
        signal_free(error);
    }
    signal_free(input);
}

static void an_overload_clips_and_leaves_no_trace(void **state)
{
    (void)state;
    Signal input = signal_silence(1, 1000);
    for (size_t i = 0; i < 500; i++)
        input.samples[i] = i < 250 ? 1.1F : -3e38F;
    Signal output = render("dither", "{\"bits\": 8, \"shaping\": \"second_order\"}", input, 0);
    for (size_t i = 0; i < 500; i++)
        assert_true(output.samples[i] == (i < 250 ? 127.0F / 128 : -1));
    for (size_t i = 500; i < input.length; i++)
        assert_below(fabsf(output.samples[i]), 6.0 / 128);
    signal_free(input);
    signal_free(output);
}

static void the_seed_decides_the_dither(void **state)
{
    (void)state;
    assert_repeatable("dither", "{\"seed\": 7, \"shaping\": \"second_order\"}");
    Signal silence = signal_silence(1, LENGTH);
    Signal one = render("dither", "{\"seed\": 1}", silence, .frame = 1000);
    Signal other = render("dither", "{\"seed\": 2}", silence, .frame = 1000);
    assert_near(signal_correlation(one, other), 0, 0.02);
    signal_free(silence);
    signal_free(one);
    signal_free(other);
}

static void changes_do_not_click(void **state)
{
    (void)state;
    static const char *const changes[] = {"{\"shaping\": \"second_order\"}", "{\"bits\": 24}",
                                          "{\"bits\": 16}", "{\"shaping\": \"none\"}"};
    assert_no_click("dither", NULL, changes, COUNT(changes));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_error_does_not_depend_on_the_signal),
        api_test(it_removes_the_harmonics_that_rounding_makes),
        api_test(shaping_tilts_the_error_by_its_order),
        api_test(an_overload_clips_and_leaves_no_trace),
        api_test(the_seed_decides_the_dither),
        api_test(changes_do_not_click),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
