#include "modules/filters/checks.h"

#include <stdio.h>

typedef struct Model {
    double threshold, ratio, knee, attack_ms, release_ms, makeup;
    bool rms;
} Model;

static Signal compress(Circuit *circuit, Model model, Signal in)
{
    char json[256];
    snprintf(json, sizeof json,
             "{\"threshold_db\": %g, \"ratio\": %g, \"knee_db\": %g, \"attack_ms\": %g,"
             " \"release_ms\": %g, \"makeup_db\": %g, \"detect\": \"%s\"}",
             model.threshold, model.ratio, model.knee, model.attack_ms, model.release_ms,
             model.makeup, model.rms ? "rms" : "peak");
    return circuit_run_afresh(circuit, json, in);
}

/* The output level for a steady input level, before make-up. */
static double static_curve(Model model, double db)
{
    if (2 * (db - model.threshold) <= -model.knee)
        return db;
    if (2 * (db - model.threshold) >= model.knee)
        return model.threshold + (db - model.threshold) / model.ratio;
    return db +
           (1 / model.ratio - 1) * pow(db - model.threshold + model.knee / 2, 2) / (2 * model.knee);
}

static double approach(double from, double to, double ms, double rate)
{
    return to + (from - to) * exp(-1000 / (ms * rate));
}

static double *model_output(Model model, double rate, Signal in)
{
    double *out = signal_doubles(in);
    double squares[kdspMaxChannels] = {0};
    double held = 0;
    double gain = 0;
    for (size_t i = 0; i < in.length; i++) {
        double level = 1e-9;
        for (size_t c = 0; c < in.channels; c++) {
            double x = out[c * in.length + i];
            squares[c] = approach(squares[c], x * x, 10, rate);
            level = fmax(level, model.rms ? sqrt(squares[c]) : fabs(x));
        }
        double wanted = static_curve(model, to_db(level)) - to_db(level);
        held = fmin(wanted, approach(held, wanted, model.release_ms, rate));
        gain = approach(gain, held, model.attack_ms, rate);
        for (size_t c = 0; c < in.channels; c++)
            out[c * in.length + i] *= from_db(gain + model.makeup);
    }
    return out;
}

static void it_follows_the_model(void **state)
{
    (void)state;
    static const struct {
        Model model;
        CircuitShape shape;
    } cases[] = {
        {{-20, 4, 6, 10, 150, 0, false}, {48000, 240, 2}},
        {{-35, 100, 0, 0.01, 1, 12, false}, {8000, 17, 1}},
        {{-30, 2.5, 40, 2, 30, -3, true}, {44100, 441, 5}},
        {{-80, 8, 3, 1, 10000, 48, true}, {384000, 8192, 3}},
        {{-10, 3, 12, 5, 20, 0, true}, {48000, 64, 64}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Signal in = signal_bursts(cases[i].shape.channels, 9000, -60, 6);
        Circuit circuit = circuit_start("compressor", NULL, cases[i].shape);
        Signal out = compress(&circuit, cases[i].model, in);
        circuit_close(&circuit);
        double *expected = model_output(cases[i].model, cases[i].shape.rate, in);
        assert_below(signal_error_db(out, expected), -120);
        free(expected);
        signal_free(in);
        signal_free(out);
    }
}

static void a_tone_settles_on_the_static_curve(void **state)
{
    (void)state;
    static const double levels[] = {-40, -24, -20, -17, -6, 12};
    Circuit circuit = circuit_open("compressor", NULL, 0);
    for (size_t i = 0; i < 2 * COUNT(levels); i++) {
        Model model = {-20, 4, 10, 5, 300, 2, i % 2 == 1};
        double crest_db = model.rms ? to_db(M_SQRT2) : 0;
        Signal in = signal_sine(1, RIG_RATE / 4, 1000, levels[i / 2] + crest_db);
        Signal out = compress(&circuit, model, in);
        double level = to_db(fabsf(out.samples[out.length - 12])) - crest_db;
        assert_below(fabs(level - model.makeup - static_curve(model, levels[i / 2])), 0.05);
        signal_free(in);
        signal_free(out);
    }
    circuit_close(&circuit);
}

static void quiet_sound_passes_unchanged(void **state)
{
    (void)state;
    Signal in = signal_bursts(2, 10 * (size_t)FRAME, -90, -23.1);
    Signal out = script_run(&(Script){.use = "compressor"}, (CircuitShape){0}, in);
    assert_true(signal_same_bits(in, out));
    signal_free(in);
    signal_free(out);
}

/* clang-format off */
static const Script jumps = {"compressor", JSON("detect": "rms"), {
    JSON("threshold_db": -60),
    JSON("makeup_db": 30),
    JSON("ratio": 100),
    JSON("threshold_db": -10, "makeup_db": 0, "release_ms": 10000),
    JSON("release_ms": 20),
    JSON("knee_db": 40),
    JSON("detect": "peak", "release_ms": 150),
    JSON("attack_ms": 1000, "threshold_db": -50),
    JSON("attack_ms": 1),
    JSON("detect": "rms"),
    JSON("ratio": 1),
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
        api_test(it_follows_the_model),
        api_test(a_tone_settles_on_the_static_curve),
        api_test(quiet_sound_passes_unchanged),
        api_test(changes_are_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
