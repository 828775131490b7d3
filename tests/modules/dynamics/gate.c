#include "modules/filters/checks.h"

enum {
    MS = RIG_RATE / 1000
};

/* clang-format off */
static const Script brisk = {.use = "gate", .parameters = JSON(
    "threshold_db": -20, "hysteresis_db": 10, "range_db": 40,
    "attack_ms": 4, "hold_ms": 2, "release_ms": 8)};

static const Script jumps = {"gate", JSON("threshold_db": -3, "hold_ms": 5), {
    JSON("threshold_db": -40),
    JSON("threshold_db": 0, "release_ms": 300),
    JSON("threshold_db": -40),
    JSON("threshold_db": 0, "release_ms": 1),
    JSON("range_db": 0),
    JSON("range_db": 144),
    JSON("threshold_db": -13, "attack_ms": 1000),
    JSON("attack_ms": 0.5),
    JSON("threshold_db": -3, "hysteresis_db": 20),
    JSON("hysteresis_db": 0),
    JSON("threshold_db": -20),
}};
/* clang-format on */

/* `brisk`, by the time at which the gate is due to close. */
static double *model_output(Signal in, double rate)
{
    double *out = signal_doubles(in);
    double ms = rate / 1000;
    double keep = exp(-1 / (0.25 * ms));
    double closes_after = -1;
    double opening[3] = {0};
    for (size_t i = 0; i < in.length; i++) {
        double db = -INFINITY;
        for (size_t c = 0; c < in.channels; c++)
            db = fmax(db, to_db(fabs(out[c * in.length + i])));
        if (db >= -20 || (db >= -30 && i > 0 && (double)i - 1 <= closes_after))
            closes_after = (double)i + 2 * ms;
        opening[0] += (double)i <= closes_after ? 1 / (4 * ms) : -1 / (8 * ms);
        opening[0] = fmin(fmax(opening[0], 0), 1);
        for (size_t k = 1; k < COUNT(opening); k++)
            opening[k] = opening[k - 1] + keep * (opening[k] - opening[k - 1]);
        for (size_t c = 0; c < in.channels; c++)
            out[c * in.length + i] *= 0.01 + 0.99 * opening[2];
    }
    return out;
}

static void it_follows_the_model(void **state)
{
    (void)state;
    static const CircuitShape shapes[] = {
        {48000, 240, 2}, {8000, 17, 1}, {384000, 8192, 3}, {16000, 64, 64}};
    for (size_t i = 0; i < COUNT(shapes); i++) {
        size_t channels = shapes[i].channels;
        Signal in = signal_bursts(channels, 20000, channels > 3 ? -900 : -70, -10);
        Signal out = script_run(&brisk, shapes[i], in);
        double *expected = model_output(in, shapes[i].rate);
        assert_below(signal_error_db(out, expected), -120);
        free(expected);
        signal_free(in);
        signal_free(out);
    }
}

static void it_opens_holds_and_closes_on_time(void **state)
{
    (void)state;
    static const double levels[] = {-25, -15, -25, -35, -25}; /* 20 ms each */
    static const struct {
        double ms, gain, tolerance;
    } marks[] = {
        {19.9, 0.01, 1e-8},   /* between the thresholds it stays closed */
        {22.5, 0.505, 0.015}, /* half the attack, and the lag */
        {39.9, 1, 1e-12},
        {61.9, 1, 1e-12}, /* between the thresholds it stays open, and then for the hold */
        {66.5, 0.505, 0.015},
        {99.9, 0.01, 1e-8},
    };
    Signal in = signal_silence(1, COUNT(levels) * 20 * MS);
    for (size_t i = 0; i < in.length; i++)
        in.samples[i] = (float)from_db(levels[i / MS / 20]);
    Signal out = script_run(&brisk, (CircuitShape){0}, in);
    for (size_t i = 0; i < COUNT(marks); i++) {
        size_t at = (size_t)(marks[i].ms * MS);
        double gain = (double)out.samples[at] / in.samples[at];
        assert_below(fabs(gain - marks[i].gain), marks[i].tolerance);
    }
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
        api_test(it_opens_holds_and_closes_on_time),
        api_test(changes_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
