/* A rendered 10-band EQ beside the Audio EQ Cookbook's formulas, in plain float64. */
#include "support/clip.h"
#include "support/harness.h"

#include <math.h>
#include <stdio.h>

typedef struct Band {
    double freq, q, db;
} Band;

static const Band bands[] = {{20, 1.4, 6},   {63, 2, -4},     {125, 0.7, 3},  {250, 1.4, -5},
                             {500, 4, 2},    {1000, 1, -3},   {2000, 1.4, 4}, {4000, 3, -6},
                             {8000, 0.9, 5}, {16000, 1.4, -2}};

enum {
    BAND_COUNT = sizeof bands / sizeof *bands,
};

static void peak_apply(Band band, Clip *clip, size_t channel)
{
    double a = pow(10, band.db / 40);
    double w = 2 * M_PI * band.freq / clip->rate;
    double alpha = sin(w) / (2 * band.q);
    double x[3] = {0};
    double y[3] = {0};
    for (size_t i = 0; i < clip->length; i++) {
        double *sample = &clip->samples[i * clip->channels + channel];
        x[0] = *sample;
        y[0] = ((1 + alpha * a) * x[0] - 2 * cos(w) * x[1] + (1 - alpha * a) * x[2] +
                2 * cos(w) * y[1] - (1 - alpha / a) * y[2]) /
               (1 + alpha / a);
        *sample = y[0];
        memmove(x + 1, x, 2 * sizeof *x);
        memmove(y + 1, y, 2 * sizeof *y);
    }
}

static void task_write(const char *path)
{
    FILE *file = fopen(path, "we");
    if (!file)
        fail_test("cannot write %s", path);
    fputs("{\"modules\": [{\"use\": \"eq\", \"set\": {\"bands\": [", file);
    for (size_t i = 0; i < BAND_COUNT; i++)
        fprintf(file, "{\"type\": \"peak\", \"freq\": %g, \"q\": %g, \"db\": %g},", bands[i].freq,
                bands[i].q, bands[i].db);
    fputs("]}}]}", file);
    fclose(file);
}

/* White noise has little power around 20 Hz, where precision is hardest, so a tone is added. */
static Clip signal_make(void)
{
    Clip clip = clip_noise(2, 96000);
    for (size_t i = 0; i < clip.length; i++)
        clip.samples[2 * i] = (float)(clip.samples[2 * i] + 0.2 * sin(2 * M_PI * (double)i / 2400));
    return clip;
}

static void assert_accurate(const char *isa)
{
    static const char *const frames[] = {"16", "240", "1000"};
    Clip wanted = signal_make();
    clip_write(&wanted, "in.wav");
    task_write("eq.json");
    for (size_t i = 0; i < BAND_COUNT; i++)
        for (size_t channel = 0; channel < wanted.channels; channel++)
            peak_apply(bands[i], &wanted, channel);

    setenv("RTM_ISA", isa, 1);
    for (size_t i = 0; i < sizeof frames / sizeof *frames; i++) {
        rtm_ok("render", "eq.json", "in.wav", "out.wav", "--frame", frames[i]);
        Clip out = clip_read("out.wav");
        double error = clip_error_db(&out, &wanted);
        print_message("%s, frame %s: %.1f dB\n", isa, frames[i], error);
        assert_true(error < -120);
        clip_free(&out);
    }
    clip_free(&wanted);
}

#ifdef __x86_64__
#define CPU_HAS(FEATURE) __builtin_cpu_supports(FEATURE)
#else
#define CPU_HAS(FEATURE) false
#endif

static void plain_is_within_120_db(void **state)
{
    (void)state;
    assert_accurate("plain");
}

static void avx2_is_within_120_db(void **state)
{
    (void)state;
    if (!CPU_HAS("avx2"))
        skip();
    assert_accurate("avx2");
}

static void avx512_is_within_120_db(void **state)
{
    (void)state;
    if (!CPU_HAS("avx512f"))
        skip();
    assert_accurate("avx512");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(plain_is_within_120_db),
        cli_test(avx2_is_within_120_db),
        cli_test(avx512_is_within_120_db),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
