#include "checks.h"

#include <stdio.h>

enum {
    LENGTH = 20 * FRAME,
    WAYS = 4,
};

typedef struct Family {
    bool linkwitz_riley;
    int order;
} Family;

static const double freqs[WAYS - 1] = {400, 1200, 3000};

static const Family families[] = {
    {true, 2},  {true, 4},  {true, 6},  {true, 8},  {false, 1}, {false, 2},
    {false, 3}, {false, 4}, {false, 5}, {false, 6}, {false, 7}, {false, 8},
};

static bool sums_flat(Family family)
{
    return family.linkwitz_riley || family.order % 2 == 1;
}

static Signal split(Family family, size_t ways, CircuitShape shape, Signal in)
{
    char json[128];
    int length = snprintf(json, sizeof json, "{\"type\": \"%s\", \"order\": %d, \"freqs\": [",
                          family.linkwitz_riley ? "linkwitz-riley" : "butterworth", family.order);
    for (size_t i = 0; i + 1 < ways; i++)
        length += snprintf(json + length, sizeof json - (size_t)length, "%g%s", freqs[i],
                           i + 2 < ways ? "," : "]}");
    return script_run(&(Script){.use = "crossover", .parameters = json}, shape, in);
}

/* From the poles, which lie evenly on the left half of the unit circle. */
static double complex butterworth(int order, double complex s)
{
    double complex response = 1;
    for (int k = 0; k < order; k++)
        response /= s - cexp(M_PI * (0.5 + (k + 0.5) / order) * (double complex)I);
    return response;
}

/* The analogue network, on a frequency axis warped as the bilinear transform warps it. */
static double complex way_response(Family family, size_t way, double freq, double rate)
{
    double complex response = 1;
    for (size_t i = 0; i < WAYS - 1; i++) {
        double complex s =
            tan(M_PI * freq / rate) / tan(M_PI * freqs[i] / rate) * (double complex)I;
        double complex half = butterworth(family.order / 2, s);
        double complex low = family.linkwitz_riley ? half * half : butterworth(family.order, s);
        double complex high = low * cpow(s, family.order) * (family.order % 4 == 2 ? -1 : 1);
        if (i <= way)
            response *= i < way ? high : low;
        else if (sums_flat(family))
            response *= low + high;
    }
    return response;
}

static void assert_follows_the_network(Family family, CircuitShape shape, size_t length)
{
    Signal in = signal_impulse(1, length);
    Signal out = split(family, WAYS, shape, in);
    for (int step = 0; step < 12; step++) {
        double freq = 20 * pow(0.49 * shape.rate / 20, step / 11.0);
        double complex sum = 0;
        for (size_t way = 0; way < WAYS; way++) {
            double complex response = signal_spectrum(out, way, freq / shape.rate);
            assert_below(to_db(cabs(response - way_response(family, way, freq, shape.rate))), -120);
            sum += response;
        }
        if (sums_flat(family))
            assert_below(fabs(cabs(sum) - 1), 1e-6);
    }
    signal_free(in);
    signal_free(out);
}

static void every_family_follows_its_analogue_network(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT(families); i++)
        assert_follows_the_network(families[i], (CircuitShape){.rate = 48000}, LENGTH);
    assert_follows_the_network((Family){true, 8}, (CircuitShape){.rate = 8000, .frame = 17},
                               LENGTH);
    assert_follows_the_network((Family){true, 8}, (CircuitShape){.rate = 384000, .frame = 8192},
                               16384);
}

static void ways_come_lowest_first_each_with_every_channel(void **state)
{
    (void)state;
    static const size_t shapes[][2] = {{2, 2}, {3, 3}, {4, 16}, {2, 32}};
    for (size_t i = 0; i < COUNT(shapes); i++) {
        size_t ways = shapes[i][0];
        Signal in = signal_noise(shapes[i][1], 4 * (size_t)FRAME);
        Signal out = split((Family){true, 4}, ways, (CircuitShape){0}, in);
        assert_int_equal(out.channels, ways * in.channels);
        for (size_t way = 0; way < ways; way++) {
            Band bands[2 * WAYS];
            size_t count = 0;
            for (size_t k = 0; k + 1 < ways; k++) {
                Band band = {k < way ? BAND_HIGHPASS : BAND_LOWPASS, freqs[k], M_SQRT1_2, 0};
                if (k > way)
                    band.type = BAND_ALLPASS;
                else
                    bands[count++] = band;
                bands[count++] = band;
            }
            Signal part = {in.channels, in.length, signal_channel(out, way * in.channels)};
            assert_below(reference_error_db(in, part, bands, count), -120);
        }
        signal_free(in);
        signal_free(out);
    }
}

/* clang-format off */
static void bad_settings_are_refused(void **state)
{
    (void)state;
    Circuit circuit = circuit_open("crossover", JSON("freqs": [500]), .channels = 17);
    DSPDevice *device = circuit.device;
    check_refused(device, "crossover", NULL, "freqs", "needs 1 to 3");
    check_refused(device, "crossover", JSON("freqs": [500, 500]), "freqs.1", "must rise");
    check_refused(device, "crossover", JSON("freqs": [24000]), "freqs.0", "half the rate");
    check_refused(device, "crossover", JSON("freqs": [500], "order": 3), "order", "even order");

    const char *four_ways = JSON("freqs": [500, 900, 2000]);
    refused(DSPSetParameters(circuit.module, four_ways), kdspBadParameter, "loaded with 2 ways");
    check_refused(device, "crossover", four_ways, "freqs", "more than 64 channels");
    circuit_close(&circuit);
}

static const Script jumps = {"crossover", JSON("freqs": [100, 2000]), {
    JSON("freqs": [4000, 12000]),
    JSON("freqs.0": 30),
    JSON("order": 8, "freqs": [190, 210]),
    JSON("freqs": [200, 5000]),
    JSON("order": 2),
    JSON("type": "butterworth", "order": 1),
    JSON("order": 7, "freqs": [600, 4500]),
    JSON("order": 8),
}};
/* clang-format on */

static void changes_are_clean(void **state)
{
    (void)state;
    check_changes(&jumps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(every_family_follows_its_analogue_network),
        api_test(ways_come_lowest_first_each_with_every_channel),
        api_test(bad_settings_are_refused),
        api_test(changes_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
