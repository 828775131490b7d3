#include "modules/measure.h"

static const char *const colours[] = {"white", "pink", "brown"};

static Signal noise_of(const char *colour, uint32_t rate, uint32_t channels, size_t length)
{
    const char *parameters = formatted("{\"type\": \"%s\", \"db\": -30}", colour);
    return generate("noise", parameters, length, .rate = rate, .frame = 4096, .channels = channels);
}

static void the_level_is_the_rms(void **state)
{
    (void)state;
    for (size_t slope = 0; slope < COUNT(colours); slope++) {
        Signal signal = noise_of(colours[slope], 8000, 1, 100 * 8000);
        assert_near(to_db(signal_rms(signal)), -30, slope < 2 ? 0.1 : 0.3);
        signal_free(signal);
    }
}

/* Power times frequency to the slope is the same everywhere. */
static void assert_slope(size_t slope, uint32_t rate)
{
    static const double frequencies[] = {0.01, 0.017, 0.03, 0.1, 0.2, 0.3, 0.41};
    Signal signal = noise_of(colours[slope], rate, 1, 1 << 20);
    double lowest = INFINITY;
    double highest = 0;
    for (size_t f = 0; f < COUNT(frequencies); f++) {
        size_t block = (size_t)(8 / frequencies[f]);
        double level =
            signal_density(signal, frequencies[f], block) * pow(frequencies[f], (double)slope);
        lowest = fmin(lowest, level);
        highest = fmax(highest, level);
    }
    assert_below(10 * log10(highest / lowest), 0.8);
    signal_free(signal);
}

static void each_colour_has_its_slope(void **state)
{
    (void)state;
    for (size_t slope = 0; slope < COUNT(colours); slope++)
        assert_slope(slope, RIG_RATE);
    assert_slope(1, kdspMinRate);
    assert_slope(1, kdspMaxRate);
}

static void channels_and_seeds_are_uncorrelated(void **state)
{
    (void)state;
    const size_t length = 10000;
    Signal many = noise_of("white", RIG_RATE, kdspMaxChannels, length);
    Signal other = generate("noise", "{\"seed\": 1}", length, .channels = 1);
    for (size_t c = 0; c < kdspMaxChannels; c++) {
        assert_near(signal_correlation(signal_channel(many, c), other), 0, 0.045);
        for (size_t d = 0; d < c; d++)
            assert_near(signal_correlation(signal_channel(many, c), signal_channel(many, d)), 0,
                        0.045);
    }
    signal_free(many);
    signal_free(other);
}

static void a_seed_repeats(void **state)
{
    (void)state;
    assert_repeatable("noise", "{\"type\": \"pink\", \"seed\": 5}");
}

/* The ratio to the same noise at a steady level is the gain, and it is tried on a tone. */
static void a_new_level_ramps_in(void **state)
{
    (void)state;
    Signal tone = signal_sine(1, 60 * FRAME, 200, -12);
    Signal steady = generate("noise", NULL, tone.length, .channels = 2);
    Circuit circuit = circuit_open("noise", NULL, .channels = 2);
    Signal changed = circuit_run_changing(&circuit, tone, (const char *[]){"{\"db\": -40}"}, 1);

    float gain = 0;
    for (size_t i = 0; i < tone.length; i++) {
        gain = signal_channel(changed, 1).samples[i] / signal_channel(steady, 1).samples[i];
        tone.samples[i] *= gain;
    }
    assert_near(gain, 0.1, 1e-6);
    assert_below(click_db(tone), -70);
    signal_free(tone);
    signal_free(steady);
    signal_free(changed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_level_is_the_rms),
        api_test(each_colour_has_its_slope),
        api_test(channels_and_seeds_are_uncorrelated),
        api_test(a_seed_repeats),
        api_test(a_new_level_ramps_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
