/* Exports of AutoEq and Room EQ Wizard, from the folder $RTM_SAMPLES/eq. They are not part of this
 * project. */
#include "spectrum.h"
#include "support/harness.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>

enum {
    MESON_SKIPPED = 77,
    MOST = 200,
};

typedef struct Sample {
    Formula formulas[MOST];
    Point points[MOST];
    size_t formula_count, point_count;
} Sample;

static glob_t samples;

static double value_after(const char *line, const char *word)
{
    const char *found = strstr(line, word);
    return found ? strtod(found + strlen(word), NULL) : 0;
}

static void points_note(Sample *sample, char *at)
{
    while (at && sample->point_count < MOST) {
        Point *point = &sample->points[sample->point_count++];
        point->freq = strtod(at + 1, &at);
        point->db = strtod(at, &at);
        at = strchr(at, ';');
    }
}

/* It knows just the forms that these files have. */
static void line_note(Sample *sample, char *line)
{
    Formula formula = {PEAK, value_after(line, " Fc "), value_after(line, " Gain "),
                       value_after(line, " Q "), .octaves = value_after(line, " Oct ")};
    if (strstr(line, " LSC "))
        formula.shape = LOW_SHELF;
    if (strstr(line, " HSC "))
        formula.shape = HIGH_SHELF;
    if (strstr(line, "Preamp:"))
        formula = (Formula){FLAT, 1000, .db = value_after(line, ":")};
    if (formula.freq > 0 && sample->formula_count < MOST)
        sample->formulas[sample->formula_count++] = formula;
    if (strstr(line, "GraphicEQ:"))
        points_note(sample, strchr(line, ':'));
}

static void sample_read(const char *path, Sample *sample)
{
    char *text = scratch_read(path, NULL);
    char *to = text;
    for (const char *from = text; *from; from++)
        if (*from != '\xA0')
            *to++ = (char)(*from == ',' ? '.' : *from);
    *to = '\0';
    for (char *rest = text; rest;)
        line_note(sample, strsep(&rest, "\n"));
    free(text);
    assert_true(sample->formula_count + sample->point_count >= 10);
}

static double sample_compare(const Sample *sample, const char *task, int rate)
{
    Clip played = impulse_render(task, rate, 1, 1.5);
    double miss = sample->point_count
                      ? assert_curve(&played, 0, sample->points, sample->point_count)
                      : assert_formulas(&played, 0, sample->formulas, sample->formula_count);
    clip_free(&played);
    return miss;
}

static void each_follows_its_formulas_as_it_is_and_once_imported(void **state)
{
    (void)state;
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        const char *path = samples.gl_pathv[i];
        Sample sample = {0};
        sample_read(path, &sample);
        scratch_write("imported.json", rtm_ok("import", path));
        double worst = 0;
        for (size_t r = 0; r < 3; r++) {
            worst = fmax(worst, sample_compare(&sample, path, spectrum_rates[r]));
            expect_exit(0, RTM_ARGV("render", "imported.json", "impulse.wav", "again.wav"));
            assert_same_sound("again.wav", "played.wav");
        }
        print_message("%s: within %.2g dB\n", path, worst);
    }
}

int main(void)
{
    const char *given = getenv("RTM_SAMPLES");
    char folder[4096];
    if (given && realpath(given, folder) && strlen(folder) < sizeof folder / 2)
        glob(strncat(folder, "/eq/*.txt", sizeof folder / 4), 0, NULL, &samples);
    if (samples.gl_pathc == 0) {
        puts("Skipped: set RTM_SAMPLES to a folder that holds eq/*.txt.");
        return MESON_SKIPPED;
    }
    const struct CMUnitTest tests[] = {
        cli_test(each_follows_its_formulas_as_it_is_and_once_imported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
