/* `rtm plot`. */
#include "formulas.h"
#include "support/harness.h"
#include "xml.h"

#include <math.h>
#include <stdio.h>

typedef double complex Formula(double hz);

static const cJSON *plot(const char *task, const char *rate)
{
    scratch_write("task.json", task);
    return rtm_json("plot", "task.json", "--json", "--rate", rate, "-o", "out.svg");
}

/* Float32 leaves nothing to compare below -80 dB. Gives the curve's highest point. */
static double assert_follows(const cJSON *curve, Formula *formula)
{
    double highest = -INFINITY;
    const cJSON *hz = NULL;
    const cJSON *db = json_at(curve, "db.0");
    const cJSON *degrees = json_at(curve, "degrees.0");
    json_at(curve, "hz.500");
    cJSON_ArrayForEach (hz, json_at(curve, "hz")) {
        double complex wanted = formula(hz->valuedouble);
        if (formula_db(wanted) > -80) {
            assert_near(db->valuedouble, formula_db(wanted), 0.01);
            assert_near(remainder(degrees->valuedouble - carg(wanted) * 180 / M_PI, 360), 0, 0.1);
        } else {
            assert_true(db->valuedouble < -79);
        }
        highest = fmax(highest, db->valuedouble);
        db = db->next;
        degrees = degrees->next;
    }
    return highest;
}

static double complex two_bands(double hz)
{
    return formula_peak(hz, 44100, 40, 4, -9) * formula_peak(hz, 44100, 3000, 1.4, 6);
}

static void an_eq_is_one_curve_that_follows_the_formula(void **state)
{
    (void)state;
    const cJSON *json =
        plot(CHAIN({
                 "use" : "eq",
                 "set" : {
                     "bands" :
                         [ {"freq" : 40, "q" : 4, "db" : -9}, {"freq" : 3000, "q" : 1.4, "db" : 6} ]
                 }
             }),
             "44100");
    assert_int_equal(cJSON_GetArraySize(json_at(json, "curves")), 1);
    assert_json_number(json, "curves.0.channels.1", 1);
    assert_follows(json_at(json, "curves.0"), two_bands);
}

static double complex needle(double hz)
{
    return formula_peak(hz, 48000, 7777, 1000, 12);
}

static void a_narrow_peak_is_not_missed(void **state)
{
    (void)state;
    const cJSON *json =
        plot(CHAIN({"use" : "eq", "set" : {"bands" : [ {"freq" : 7777, "q" : 1000, "db" : 12} ]}}),
             "48000");
    assert_near(assert_follows(json_at(json, "curves.0"), needle), 12, 0.01);
}

static double complex low_way(double hz)
{
    return formula_low_way(hz, 48000, 800);
}

static double complex high_way(double hz)
{
    return formula_high_way(hz, 48000, 800);
}

static void a_crossover_has_a_curve_for_each_way(void **state)
{
    (void)state;
    const cJSON *json = plot(CHAIN({"use" : "crossover", "set" : {"freqs" : [800]}}), "48000");
    assert_follows(json_at(json, "curves.0"), low_way);
    assert_follows(json_at(json, "curves.1"), high_way);
    char *svg = scratch_read("out.svg", NULL);
    assert_contains(svg, ">channels 0, 1<");
    assert_contains(svg, ">channels 2, 3<");
    free(svg);
}

static double complex late_and_loud(double hz)
{
    return 10 * formula_delay(hz, 48000, 7);
}

static void latency_and_dynamics_are_left_out_but_a_delay_is_not(void **state)
{
    (void)state;
    const cJSON *json = plot(CHAIN({"use" : "gain", "set" : {"db" : 20}}, {"use" : "compressor"},
                                   {"use" : "limiter"}, {"use" : "delay", "set" : {"samples" : 7}}),
                             "48000");
    assert_json_number(json, "latency", 240);
    assert_follows(json_at(json, "curves.0"), late_and_loud);
}

static double complex comb(double hz)
{
    return 1 / (1 - pow(10, -1.0 / 20) * formula_delay(hz, 48000, 240));
}

static void a_loop_is_followed_past_its_declared_tail(void **state)
{
    (void)state;
    assert_follows(json_at(plot(LOOP(-1), "48000"), "curves.0"), comb);
}

static void endless_ringing_is_cut_with_a_warning(void **state)
{
    (void)state;
    scratch_write("ring.json", LOOP(0));
    rtm_warns("still rings after 60 s", "plot", "ring.json", "-o", "out.svg", "--rate", "8000",
              "--channels", "1");
    assert_true(scratch_exists("out.svg"));
}

static void a_task_with_no_response_is_refused(void **state)
{
    (void)state;
    scratch_write("meter.json", JSON({"at" : "output", "modules" : [ {"use" : "meter"} ]}));
    scratch_write("noise.json", CHAIN({"use" : "noise"}));
    scratch_write("mute.json", CHAIN({"use" : "gain", "set" : {"mute" : true}}));
    rtm_fails(2, "only listens", "plot", "meter.json", "-o", "out.svg");
    rtm_fails(2, "only generates", "plot", "noise.json", "-o", "out.svg");
    rtm_fails(2, "is silent", "plot", "mute.json", "-o", "out.svg");
    assert_false(scratch_exists("out.svg"));
}

static void dither_is_warned_of(void **state)
{
    (void)state;
    scratch_write("dither.json", CHAIN({"use" : "dither"}));
    rtm_warns("sound of its own", "plot", "dither.json", "-o", "out.svg");
}

static void a_bad_output_is_refused(void **state)
{
    (void)state;
    rtm_fails(2, "needs -o", "plot", "half.json");
    rtm_fails(2, "ends in .svg", "plot", "half.json", "-o", "half.png");
    rtm_fails(2, "share stdout", "plot", "half.json", "-o", "-", "--json");
    rtm_fails(1, "cannot write it", "plot", "half.json", "-o", "missing/out.svg");
    rtm_fails(1, "No space left", "plot", "half.json", "-o", "/dev/full");
}

static void markup_in_a_name_stays_text(void **state)
{
    (void)state;
    scratch_write("task.json", JSON({"name" : "</text><b>R&D 'x' ]]> &#60;", "modules" : []}));
    const char *svg = rtm_ok("plot", "task.json", "-o", "-");
    char *text = xml_read_text(svg);
    assert_contains(text, "\n</text><b>R&D 'x' ]]> &#60;\n");
    assert_null(strstr(svg, "]]>"));
    free(text);
}

/* The number after `key`, in the last tag before `label`. */
static double label_coordinate(const char *svg, const char *label, const char *key)
{
    const char *at = strstr(svg, label);
    if (!at)
        fail_test("there is no label %s", label);
    while (strncmp(at, key, strlen(key)) != 0)
        at--;
    return strtod(at + strlen(key), NULL);
}

static void the_drawing_agrees_with_its_labels(void **state)
{
    (void)state;
    const double baseline = 4;
    plot(CHAIN({"use" : "eq", "set" : {"bands" : [ {"freq" : 2000, "q" : 8, "db" : 6} ]}}),
         "48000");
    char *svg = scratch_read("out.svg", NULL);
    char *at = strstr(svg, "curve c0\" d=\"");
    if (!at)
        fail_test("there is no curve");
    double top_x = 0;
    double top_y = INFINITY;
    for (at = strchr(at, 'M'); *at != '"';) {
        double x = strtod(at + 1, &at);
        double y = strtod(at, &at);
        top_x = y < top_y ? x : top_x;
        top_y = fmin(top_y, y);
    }
    assert_near(top_x, label_coordinate(svg, ">2k<", " x=\""), 1);
    assert_near(top_y, label_coordinate(svg, ">+6<", " y=\"") - baseline, 1);
    free(svg);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(an_eq_is_one_curve_that_follows_the_formula),
        cli_test(a_narrow_peak_is_not_missed),
        cli_test(a_crossover_has_a_curve_for_each_way),
        cli_test(latency_and_dynamics_are_left_out_but_a_delay_is_not),
        cli_test(a_loop_is_followed_past_its_declared_tail),
        cli_test(endless_ringing_is_cut_with_a_warning),
        cli_test(a_task_with_no_response_is_refused),
        cli_test(dither_is_warned_of),
        cli_test(a_bad_output_is_refused),
        cli_test(markup_in_a_name_stays_text),
        cli_test(the_drawing_agrees_with_its_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
