#include "modules/filters/checks.h"

#include <float.h>
#include <stdio.h>

enum {
    LENGTH = 40 * FRAME,
    LATENCY = RIG_RATE / 200,
    RAMP = RIG_RATE / 50,
};

typedef struct Model {
    double ceiling_db, lookahead_ms, release_ms;
    CircuitShape shape;
} Model;

static const Model models[] = {
    {-1, 5, 50, {48000, 240, 2}},    {-6.3, 0.1, 1, {8000, 17, 1}},
    {0, 1.5, 5, {44100, 441, 3}},    {-60, 20, 5000, {384000, 8192, 1}},
    {-0.1, 0.7, 10, {48000, 64, 9}},
};

static size_t latency_of(Model model)
{
    return (size_t)lround(model.lookahead_ms * model.shape.rate / 1000);
}

static Circuit limiter_open(Model model)
{
    char json[128];
    snprintf(json, sizeof json, "{\"ceiling_db\": %g, \"lookahead_ms\": %g, \"release_ms\": %g}",
             model.ceiling_db, model.lookahead_ms, model.release_ms);
    Circuit circuit = circuit_start("limiter", json, model.shape);
    assert_int_equal(module_info(circuit.module).latency, latency_of(model));
    return circuit;
}

static Signal limit(Model model, Signal in)
{
    Circuit circuit = limiter_open(model);
    Signal out = circuit_run(&circuit, in);
    circuit_close(&circuit);
    return out;
}

static void assert_under(const float *samples, size_t count, double ceiling_db)
{
    double ceiling = from_db(ceiling_db);
    for (size_t i = 0; i < count; i++) {
        if (!(fabsf(samples[i]) <= ceiling))
            fail_test("sample %zu is %.9g, above %.9g", i, samples[i], ceiling);
    }
}

/* In place, with ones before the start. */
static void average(double *gains, size_t length, size_t span)
{
    for (size_t i = length; i-- > 0;) {
        double sum = 0;
        for (size_t k = 0; k < span; k++)
            sum += k <= i ? gains[i - k] : 1;
        gains[i] = sum / (double)span;
    }
}

/* It has no clamp, so a match shows that the gain does the limiting. */
static double *model_output(Model model, Signal in)
{
    static double peaks[LENGTH];
    static double gains[LENGTH];
    size_t latency = latency_of(model);
    double ceiling = from_db(model.ceiling_db);
    double keep = exp(-1000 / (model.release_ms * model.shape.rate));
    for (size_t i = 0; i < LENGTH; i++) {
        peaks[i] = ceiling;
        for (size_t c = 0; c < in.channels; c++)
            peaks[i] = fmax(peaks[i], fabsf(signal_channel(in, c)[i]));
        double highest = 0;
        for (size_t k = 0; k <= latency && k <= i; k++)
            highest = peaks[i - k] > highest ? peaks[i - k] : highest;
        double most = ceiling / highest;
        gains[i] = fmin(most, most + keep * ((i > 0 ? gains[i - 1] : 1) - most));
    }
    average(gains, LENGTH, latency / 2 + 1);
    average(gains, LENGTH, (latency + 1) / 2 + 1);

    double *out = signal_doubles(in);
    for (size_t i = 0; i < in.channels * LENGTH; i++)
        out[i] = i % LENGTH < latency ? 0 : in.samples[i - latency] * gains[i % LENGTH];
    return out;
}

static void it_follows_the_model(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT(models); i++) {
        Signal in = signal_bursts(models[i].shape.channels, LENGTH, -40, 20);
        Signal out = limit(models[i], in);
        double *expected = model_output(models[i], in);
        assert_below(signal_error_db(out, expected), -120);
        free(expected);
        signal_free(in);
        signal_free(out);
    }
}

typedef enum Assault {
    LOUD_NOISE,
    IMPULSES,
    EVERY_MAGNITUDE,
    JUST_OVER,
    SLOW_DECAY,
    NOT_NUMBERS,
    ASSAULTS
} Assault;

static float assault_sample(Assault assault, size_t i, double ceiling)
{
    static const float extremes[] = {FLT_MAX, -FLT_MAX, INFINITY, -INFINITY, NAN, 3};
    switch (assault) {
    case LOUD_NOISE:
        return (float)random_between(-1000, 1000);
    case IMPULSES:
        return i % 241 == 0 ? (float)random_between(-50, 50) : 0;
    case EVERY_MAGNITUDE:
        return (float)(random_between(-1, 1) * exp2((double)(i / 30 % 256) - 128));
    case JUST_OVER:
        return nextafterf((float)ceiling, i % 700 == 0 ? INFINITY : 0);
    case SLOW_DECAY:
        return (float)(100 * exp(-(double)(i % LENGTH) / 2000));
    default:
        return i % 500 == 0 ? extremes[i / 500 % COUNT(extremes)] : 0.5F;
    }
}

static void nothing_passes_the_ceiling(void **state)
{
    (void)state;
    for (size_t m = 0; m < COUNT(models); m++) {
        Circuit circuit = limiter_open(models[m]);
        for (Assault assault = 0; assault < ASSAULTS; assault++) {
            Signal in = signal_silence(models[m].shape.channels, 2 * (size_t)LENGTH);
            for (size_t i = 0; i < in.channels * in.length; i++)
                in.samples[i] = assault_sample(assault, i, from_db(models[m].ceiling_db));
            Signal out = circuit_run_afresh(&circuit, NULL, in);
            assert_under(out.samples, out.channels * out.length, models[m].ceiling_db);
            signal_free(in);
            signal_free(out);
        }
        circuit_close(&circuit);
    }
}

static void assert_only_delayed(Signal in, Signal out, size_t from, size_t latency)
{
    for (size_t c = 0; c < in.channels; c++)
        assert_memory_equal(signal_channel(out, c) + from + latency, signal_channel(in, c) + from,
                            (in.length - from - latency) * sizeof(float));
}

static void under_the_ceiling_every_bit_passes(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT(models); i++) {
        double db = models[i].ceiling_db;
        Signal in = signal_bursts(models[i].shape.channels, LENGTH, db - 20, db - 0.001);
        float nearest = (float)from_db(db);
        in.samples[0] = nearest > from_db(db) ? nextafterf(nearest, 0) : nearest;
        in.samples[1] = -0.0F;
        in.samples[2] = FLT_TRUE_MIN;
        Signal out = limit(models[i], in);
        assert_only_delayed(in, out, 0, latency_of(models[i]));
        signal_free(in);
        signal_free(out);
    }
}

static void every_bit_passes_again_after_the_release(void **state)
{
    (void)state;
    const Model model = {-1, 5, 5, {RIG_RATE, FRAME, 1}};
    Signal in = signal_noise(1, LENGTH);
    in.samples[0] = FLT_MAX;
    Signal out = limit(model, in);
    assert_only_delayed(in, out, 18 * 5 * RIG_RATE / 1000 + LATENCY, LATENCY);
    signal_free(in);
    signal_free(out);
}

/* clang-format off */
static const Script lowering = {"limiter", JSON("ceiling_db": 0), {JSON("ceiling_db": -50)}};

static const Script jumps = {"limiter", NULL, {
    JSON("ceiling_db": -60),
    JSON("ceiling_db": 24),
    JSON("ceiling_db": -18, "release_ms": 5000),
    JSON("ceiling_db": 0),
    JSON("release_ms": 1),
    JSON("ceiling_db": -30),
    JSON("ceiling_db": -13),
}};
/* clang-format on */

static void a_lowered_ceiling_binds_when_it_says(void **state)
{
    (void)state;
    const size_t binding = LENGTH / 2 + RAMP + LATENCY;
    Signal in = signal_bursts(1, LENGTH, 0, 60);
    Signal out = script_run(&lowering, (CircuitShape){0}, in);
    assert_under(out.samples, binding, 0);
    assert_under(out.samples + binding, LENGTH - binding, -50);
    signal_free(in);
    signal_free(out);
}

static void changes_are_clean(void **state)
{
    (void)state;
    check_changes(&jumps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(it_follows_the_model),
        api_test(nothing_passes_the_ceiling),
        api_test(under_the_ceiling_every_bit_passes),
        api_test(every_bit_passes_again_after_the_release),
        api_test(a_lowered_ceiling_binds_when_it_says),
        api_test(changes_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
