/* Exports, as they sound through the engine. */
#include "spectrum.h"
#include "support/harness.h"

#include <rtm/modules/meter.h>

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#define COUNT(ARRAY) (sizeof(ARRAY) / sizeof *(ARRAY))

static const struct {
    const char *line;
    Formula formula;
} keywords[] = {
    {"Filter: ON PK Fc 1000 Hz Gain -3.5 dB Q 1.4", {PEAK, 1000, -3.5, .q = 1.4}},
    {"Filter 2: ON PEQ Fc 300 Hz Gain 6 dB BW Oct 0.5", {PEAK, 300, 6, .octaves = 0.5}},
    {"Filter: ON PK Fc 7000 Hz Gain 6 dB BW Oct 1", {PEAK, 7000, 6, .octaves = 1}},
    {"Filter: ON Modal Fc 200 Hz Gain 3 dB Q 5.41 T60 target 100 ms", {PEAK, 200, 3, .q = 5.41}},
    {"Filter: ON PK Fc 291,5 Hz Gain -4,5 dB Q 0,75", {PEAK, 291.5, -4.5, .q = 0.75}},
    {"Filter: ON PK Fc 8.000 Hz Gain 5 dB Q 2.000", {PEAK, 8000, 5, .q = 2}},
    {"Filter: ON PK Fc 30000 Hz Gain 5 dB Q 2", {PEAK, 30000, 5, .q = 2}},
    {"Filter: ON LP Fc 3000 Hz", {LOW_PASS, 3000, .q = M_SQRT1_2}},
    {"Filter: ON LPQ Fc 3000 Hz Q 2", {LOW_PASS, 3000, .q = 2}},
    {"Filter: ON LPQ Fc 2000 Hz", {LOW_PASS, 2000, .q = M_SQRT1_2}},
    {"Filter: ON HP Fc 100 Hz", {HIGH_PASS, 100, .q = M_SQRT1_2}},
    {"Filter: ON HPQ Fc 100 Hz Q 0.5", {HIGH_PASS, 100, .q = 0.5}},
    {"Filter: ON BP Fc 1000 Hz", {BAND_PASS, 1000, .q = M_SQRT1_2}},
    {"Filter: ON BP Fc 1000 Hz BW Oct 2", {BAND_PASS, 1000, .octaves = 2}},
    {"Filter: ON NO Fc 2000 Hz", {NOTCH, 2000, .q = 30}},
    {"Filter: ON NO Fc 800 Hz Q 3", {NOTCH, 800, .q = 3}},
    {"Filter: ON AP Fc 900 Hz Q 0.6", {ALL_PASS, 900, .q = 0.6}},
    {"Filter: ON AP Fc 900 Hz BW Oct 1", {ALL_PASS, 900, .octaves = 1}},
    {"Filter: ON LS Fc 300 Hz Gain 5 dB", {LOW_SHELF, 300, 5, .slope = 0.9}},
    {"Filter: ON HS Fc 3000 Hz Gain -5 dB", {HIGH_SHELF, 3000, -5, .slope = 0.9}},
    {"Filter: ON LSC Fc 300 Hz Gain -7 dB", {LOW_SHELF, 300, -7, .slope = 0.9}},
    {"Filter: ON HSC Fc 3000 Hz Gain 7 dB", {HIGH_SHELF, 3000, 7, .slope = 0.9}},
    {"Filter: ON LSC Fc 105 Hz Gain 6.4 dB Q 0.5", {LOW_SHELF, 105, 6.4, .q = 0.5}},
    {"Filter: ON HSC Fc 5000 Hz Gain -4 dB Q 1.2", {HIGH_SHELF, 5000, -4, .q = 1.2}},
    {"Filter: ON LSC 10.8 dB Fc 300 Hz Gain 5 dB", {LOW_SHELF, 300, 5, .slope = 10.8 / 12}},
    {"Filter: ON HSC 6 dB Fc 2000 Hz Gain -6 dB", {HIGH_SHELF, 2000, -6, .slope = 0.5}},
    {"Filter: ON LS 6dB Fc 150 Hz Gain 7 dB", {LOW_SHELF, 150, 7, .slope = 0.5, .corner = 1}},
    {"Filter: ON HS 12dB Fc 9000 Hz Gain -8 dB", {HIGH_SHELF, 9000, -8, .slope = 1, .corner = -1}},
    {"Filter: ON LS Fc 150 Hz Gain -9 dB Q 0.5", {LOW_SHELF, 150, -9, .q = 0.5, .corner = 1}},
    {"Filter: ON HS Fc 4000 Hz Gain 9 dB Q 1.1", {HIGH_SHELF, 4000, 9, .q = 1.1, .corner = -1}},
    {"Filter: OFF PK Fc 1000 Hz Gain 9 dB Q 1", {FLAT, 1000, .db = 0}},
    {"Filter: ON None Fc 1000 Hz Gain 9 dB Q 1", {FLAT, 1000, .db = 0}},
    {"Preamp: -2,5 dB\nPreamp: -1 dB", {FLAT, 1000, .db = -3.5}},
    {"Preamp: -100 dB\nPreamp: 55 dB", {FLAT, 1000, .db = -45}},
};

static FILE *export_open(void)
{
    FILE *file = fopen("eq.txt", "we");
    if (!file)
        fail_test("cannot write the export");
    return file;
}

/* Each has a channel to itself, and the last channel has none. */
static void every_keyword_follows_its_formula(void **state)
{
    (void)state;
    FILE *file = export_open();
    for (size_t i = 0; i < COUNT(keywords); i++)
        fprintf(file, "Channel: %zu\n%s\n", i + 1, keywords[i].line);
    fclose(file);

    double worst = 0;
    for (size_t r = 0; r < COUNT(spectrum_rates); r++) {
        Clip played = impulse_render("eq.txt", spectrum_rates[r], COUNT(keywords) + 1, 0.2);
        for (size_t i = 0; i < COUNT(keywords); i++)
            worst = fmax(worst, assert_formulas(&played, i, &keywords[i].formula, 1));
        assert_untouched(&played, COUNT(keywords));
        clip_free(&played);
    }
    print_message("within %.2g dB\n", worst);
}

static void an_included_file_keeps_its_channels_to_itself(void **state)
{
    (void)state;
    const Formula left[] = {{FLAT, .db = -4.5}, {PEAK, 500, 4, .q = 1}, {PEAK, 900, -2, .q = 1}};
    const Formula right[] = {{FLAT, .db = -4.5}, {PEAK, 3000, 6, .q = 2}};
    assert_int_equal(mkdir("my ears", 0700), 0);
    scratch_write("eq.txt", "Preamp: -3 dB\nChannel: L\nInclude: my ears\\one.txt\n"
                            "Filter: ON PK Fc 900 Hz Gain -2 dB Q 1\n"
                            "Channel: all\nPreamp: -1,5 dB");
    scratch_write("my ears/one.txt",
                  "Filter: ON PK Fc 500 Hz Gain 4 dB Q 1\nChannel: R\nInclude: two.txt\n");
    scratch_write("my ears/two.txt", "Filter: ON PK Fc 3000 Hz Gain 6 dB Q 2\n");
    Clip played = impulse_render("eq.txt", 48000, 2, 0.1);
    assert_formulas(&played, 0, left, COUNT(left));
    assert_formulas(&played, 1, right, COUNT(right));
    clip_free(&played);
}

static void more_bands_than_one_eq_holds_all_play(void **state)
{
    (void)state;
    Formula formulas[260];
    FILE *file = export_open();
    for (size_t i = 0; i < COUNT(formulas); i++) {
        formulas[i] = (Formula){PEAK, 500 + 20 * (double)i, i % 3 ? 0.5 : -1, .q = 2};
        fprintf(file, "Filter: ON PK Fc %g Hz Gain %g dB Q 2\n", formulas[i].freq, formulas[i].db);
    }
    fclose(file);
    Clip played = impulse_render("eq.txt", 16000, 1, 0.1);
    assert_formulas(&played, 0, formulas, COUNT(formulas));
    clip_free(&played);
}

static void each_channel_follows_its_own_curve(void **state)
{
    (void)state;
    const Point left[] = {{100, 4.5}, {1000, -6}, {6000, 2}};
    const Point right[] = {{200, -3}, {12000, 5}};
    scratch_write("eq.txt", "Channel: L\nGraphicEQ: 1000 -6; 100 4,5; 6000 2\n"
                            "Channel: R\nGraphicEQ: 200 -3.0; 12000 5.0\n");
    for (size_t r = 0; r < COUNT(spectrum_rates); r++) {
        Clip played = impulse_render("eq.txt", spectrum_rates[r], 3, 0.3);
        assert_curve(&played, 0, left, COUNT(left));
        assert_curve(&played, 1, right, COUNT(right));
        assert_untouched(&played, 2);
        clip_free(&played);
    }
}

static void assert_taps(const Clip *played, size_t channel, const double taps[static 8])
{
    for (size_t i = 0; i < 8; i++)
        assert_true(fabs(played->samples[i * played->channels + channel] - taps[i]) < 1e-6);
}

static void coefficients_and_delays_play_as_written(void **state)
{
    (void)state;
    scratch_write("eq.txt", "Delay: 1 samples\nDelay: 0,125 ms\nChannel: L\n"
                            "Filter: ON IIR Order 1 Coefficients 1 0 2 -1\nChannel: R\n"
                            "Filter: ON IIR Order 2 Coefficients 1 2 3 1 0 5e-1\n");
    Clip played = impulse_render("eq.txt", 16000, 2, 0.01);
    assert_taps(&played, 0, (double[]){0, 0, 0, 0.5, 0.25, 0.125, 0.0625, 0.03125});
    assert_taps(&played, 1, (double[]){0, 0, 0, 1, 2, 2.5, -1, -1.25});
    clip_free(&played);
}

static void a_delay_or_a_response_can_be_for_some_channels(void **state)
{
    (void)state;
    scratch_write("taps.txt", "0.5\n-0.25\n");
    scratch_write("eq.txt", "Channel: 1 4\nDelay: 2 samples\nChannel: L R\nConvolution: taps.txt\n"
                            "Channel: R\nDelay: 1 samples\n");
    Clip played = impulse_render("eq.txt", 16000, 5, 0.01);
    assert_taps(&played, 0, (double[8]){0, 0, 0.5, -0.25});
    assert_taps(&played, 1, (double[8]){0, 0.5, -0.25});
    assert_untouched(&played, 2);
    assert_taps(&played, 3, (double[8]){0, 0, 1});
    assert_untouched(&played, 4);
    clip_free(&played);
    noise_write("mono.wav", 1, 100, WAV_FLOAT);
    assert_contains(expect_exit(2, RTM_ARGV("render", "eq.txt", "mono.wav", "out.wav"))->err.text,
                    "rtm: eq.txt:2: ");
}

/* The response is a late impulse of half the height, so its taps must sum to a half. */
static void a_mono_extensible_response_keeps_its_gain_at_any_rate(void **state)
{
    (void)state;
    Clip response = clip_silence(1, 400);
    response.format = SF_FORMAT_WAVEX | SF_FORMAT_PCM_24;
    response.samples[300] = 0.5;
    clip_write(&response, "room.wav");
    clip_free(&response);
    scratch_write("eq.txt", "Convolution: room.wav\n");
    for (size_t r = 0; r < COUNT(spectrum_rates); r++) {
        Clip played = impulse_render("eq.txt", spectrum_rates[r], 2, 0.03);
        double sums[2] = {0};
        for (size_t i = 0; i < 2 * played.length; i++)
            sums[i % 2] += played.samples[i];
        assert_true(fabs(sums[0] - 0.5) < 1e-4 && fabs(sums[1] - 0.5) < 1e-4);
        clip_free(&played);
    }
}

static void what_a_module_refuses_is_placed_in_the_export(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 100, WAV_FLOAT);
    scratch_write("eq.txt", "Preamp: -1 dB\n\nConvolution: gone.wav\nDelay: 1 ms\n");
    rtm_fails(2, "eq.txt:3: cannot open", "render", "eq.txt", "in.wav", "out.wav");
    scratch_write("long.txt", "Delay: 1 ms\nDelay: 500000 samples\n");
    scratch_write("eq.txt", "Include: long.txt\n");
    rtm_fails(2, "long.txt:2: ", "render", "eq.txt", "in.wav", "out.wav");
}

static DSPTask *task_start(DSPDevice *device, const char *json)
{
    DSPTaskFile *file = NULL;
    DSPTask *task = NULL;
    assert_call(DSPParseTaskFile(json, strlen(json), NULL, &file));
    assert_call(DSPStartTaskFile(device, file, NULL, &task, NULL));
    DSPDisposeTaskFile(file);
    return task;
}

static void level_note(const DSPMessage *message, void *rms)
{
    if (message->kind == kdspModuleMessage)
        *(double *)rms = ((const DSPMeterMessage *)message->data)->levels[0].rms;
}

/* What the installed tasks do to a tone, in dB. */
static double tone_gain(DSPDevice *device)
{
    DSPTask *tone =
        task_start(device, "{\"name\": \"tone\", \"at\": \"play\", \"modules\": "
                           "[{\"use\": \"tone\", \"set\": {\"freq\": 7000, \"db\": -20}}]}");
    DSPTask *meter =
        task_start(device, "{\"at\": \"output\", \"modules\": [{\"use\": \"meter\"}]}");
    double rms = 0;
    assert_call(DSPStepFrames(device, 50));
    assert_call(DSPDispatchMessages(device, 0, level_note, &rms));
    assert_call(DSPDisposeTask(meter));
    assert_call(DSPDisposeTask(tone));
    return 20 * log10(M_SQRT2 * rms) + 20;
}

static void a_band_above_half_the_rate_returns_with_the_rate(void **state)
{
    (void)state;
    double band_db = 20 * log10(cabs(formula_at((Formula){PEAK, 9000, 6, .q = 1}, 7000, 48000)));
    scratch_write("eq.txt", "Preamp: -2 dB\nFilter: ON PK Fc 9000 Hz Gain 6 dB Q 1\n");
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--rate", "16000"));
    rtm_warns("9000 Hz is not below half the rate", "install", "eq.txt");
    for (int turn = 0; turn < 2; turn++) {
        assert_true(fabs(tone_gain(device) + 2) < 0.01);
        rtm_ok("gear", "48000");
        assert_true(fabs(tone_gain(device) + 2 - band_db) < 0.01);
        rtm_warns("left out", "gear", "16000");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(every_keyword_follows_its_formula),
        cli_test(an_included_file_keeps_its_channels_to_itself),
        cli_test(more_bands_than_one_eq_holds_all_play),
        cli_test(each_channel_follows_its_own_curve),
        cli_test(coefficients_and_delays_play_as_written),
        cli_test(a_delay_or_a_response_can_be_for_some_channels),
        cli_test(a_mono_extensible_response_keeps_its_gain_at_any_rate),
        cli_test(what_a_module_refuses_is_placed_in_the_export),
        cli_test(a_band_above_half_the_rate_returns_with_the_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
