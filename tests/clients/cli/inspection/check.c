/* `rtm check`. */
#include "formulas.h"
#include "support/harness.h"

#include <math.h>
#include <stdio.h>

static cJSON *report;
static const char *said; /* on stderr */

static int check_teardown(void **state)
{
    cJSON_Delete(report);
    report = NULL;
    return harness_teardown(state);
}

#define check_test(TEST) cmocka_unit_test_setup_teardown(TEST, harness_setup, check_teardown)

static void check(const char *task, int status)
{
    scratch_write("task.json", task);
    const Process *process = expect_exit(status, RTM_ARGV("check", "task.json", "--json"));
    cJSON_Delete(report);
    report = cJSON_Parse(process->out.text);
    said = process->err.text;
}

static double figure(const char *path)
{
    return json_at(report, path)->valuedouble;
}

static void assert_safe(const char *task)
{
    check(task, 0);
    assert_string_equal(said, "");
    assert_true(cJSON_IsFalse(json_at(report, "clips")));
}

static void assert_clips(const char *task, double peak_db, double cure_db)
{
    check(task, 0);
    assert_contains(said, "clip");
    assert_true(cJSON_IsTrue(json_at(report, "clips")));
    assert_near(figure("peak.db"), peak_db, 0.02);
    assert_near(figure("cure_db"), cure_db, 1e-9);
}

static void the_figures_are_those_of_the_installed_task(void **state)
{
    (void)state;
    check(CHAIN({"id" : "late", "use" : "delay", "set" : {"ms" : 10}, "gpb_us" : 100},
                {"use" : "limiter", "set" : {"lookahead_ms" : 2}, "gpb_us" : 250}),
          0);
    assert_json_text(report, "modules.0.id", "late");
    assert_json_text(report, "modules.1.use", "limiter");
    assert_json_number(report, "modules.1.latency", 96);
    assert_json_number(report, "latency", 96);
    assert_json_number(report, "tail", 480);
    assert_near(figure("modules.1.cost_ns"), 250e3, 5e3);

    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "task.json");
    const cJSON *status = rtm_json("status", "--json");
    assert_json_number(status, "tasks.0.reserved_ns", figure("cost_ns"));
    assert_json_number(status, "tasks.0.buffers", figure("buffers"));
    assert_json_number(status, "tasks.0.cache_used", figure("cache_used"));
    assert_contains(rtm_ok("check", "task.json"), "latency  96 samples, 2.00 ms");
}

static void memory_grows_with_a_delay_line(void **state)
{
    (void)state;
    check(CHAIN({"use" : "delay", "set" : {"max_ms" : 2000}}), 0);
    size_t line = (size_t)2 * 48000 * 2 * sizeof(float);
    assert_in_range((size_t)figure("memory"), line, 3 * line);
}

static void the_gear_comes_from_options_then_the_daemon(void **state)
{
    (void)state;
    assert_json_number(rtm_json("check", "half.json", "--json"), "rate", 48000);
    live_start(ARGV("--clock", "stepped", "--rate", "32000", "--frame", "64", "--channels", "3"));
    const cJSON *json = rtm_json("check", "half.json", "--json", "--frame", "128");
    assert_json_number(json, "rate", 32000);
    assert_json_number(json, "frame", 128);
    assert_json_number(json, "modules.0.outputs", 3);
}

static void a_task_that_can_never_fit_exits_with_3(void **state)
{
    (void)state;
    check(CHAIN({"use" : "gain", "gpb_us" : 4100}), 3);
    assert_contains(said, "can never be admitted");
    assert_true(figure("capacity_ns") <= 0.8 * 5e6);
    assert_safe(CHAIN({"use" : "gain", "gpb_us" : 3000}));
}

static void bad_input_exits_with_2(void **state)
{
    (void)state;
    scratch_write("bad.json", CHAIN({"use" : "gain", "set" : {"db" : 99}}));
    rtm_fails(2, "modules[0].set.db", "check", "bad.json");
    rtm_fails(2, "--channels must be", "check", "half.json", "--channels", "0");
    rtm_fails(1, "elsewhere", "check", "half.json", "--socket", "elsewhere");
}

static void a_modules_warning_comes_once(void **state)
{
    (void)state;
    check(CHAIN({"use" : "eq", "set" : {"bands" : [ {"freq" : 30000, "db" : 3} ]}}), 0);
    assert_contains(said, "warning");
    assert_string_equal(strchr(said, '\n'), "\n");
}

static void a_task_too_wide_for_the_device_is_still_described(void **state)
{
    (void)state;
    check(CHAIN({"use" : "crossover", "set" : {"freqs" : [500]}}), 0);
    assert_contains(said, "cannot be installed");
    assert_json_number(report, "modules.0.inputs", 2);
    assert_json_number(report, "modules.0.outputs", 4);
}

static void the_warning_follows_the_formula(void **state)
{
    (void)state;
    double most = 0;
    double where = 0;
    for (int hz = 500; hz < 2000; hz++) {
        double db =
            formula_db(formula_peak(hz, 48000, 900, 2, 5) * formula_peak(hz, 48000, 1200, 3, 4));
        where = db > most ? hz : where;
        most = fmax(most, db);
    }
    assert_clips(CHAIN({
                     "use" : "eq",
                     "set" : {
                         "bands" : [
                             {"freq" : 900, "q" : 2, "db" : 5},
                             {"freq" : 1200, "q" : 3, "db" : 4, "channels" : [1]}
                         ]
                     }
                 }),
                 most, -ceil(most * 10) / 10);
    assert_near(figure("gain.db"), most, 0.01);
    assert_near(figure("peak.hz"), where, 2);
    char place[64];
    snprintf(place, sizeof place, "at %.2f kHz on channel 1", where / 1e3);
    assert_contains(said, place);
}

static void a_narrow_peak_is_found(void **state)
{
    (void)state;
    assert_clips(
        CHAIN({"use" : "eq", "set" : {"bands" : [ {"freq" : 12000, "q" : 1000, "db" : 3} ]}}), 3,
        -3);
}

static void the_cure_or_a_limiter_ends_the_warning(void **state)
{
    (void)state;
    assert_safe(CHAIN());
    assert_safe(CHAIN({"use" : "gain", "set" : {"db" : -6}},
                      {"use" : "eq", "set" : {"bands" : [ {"freq" : 50, "db" : 6} ]}}));
    assert_safe(
        CHAIN({"use" : "eq", "set" : {"bands" : [ {"type" : "allpass"} ]}}, {"use" : "dither"}));
    assert_safe(CHAIN({"use" : "gain", "set" : {"db" : 12}},
                      {"use" : "limiter", "set" : {"ceiling_db" : 0}}));
    assert_near(figure("gain.db"), 12, 0.01);
}

static void dynamics_hide_no_clipping(void **state)
{
    (void)state;
    assert_clips(CHAIN({"use" : "gate"}, {"use" : "gain", "set" : {"db" : 2}}), 2, -2);
    check(CHAIN({"use" : "eq", "set" : {"bands" : [ {"freq" : 100, "q" : 4, "db" : 12} ]}},
                {"use" : "limiter", "set" : {"ceiling_db" : -1}},
                {"use" : "eq", "set" : {"bands" : [ {"freq" : 5000, "db" : 4} ]}}),
          0);
    assert_contains(said, "can clip");
    assert_near(figure("peak.db"), 3, 0.05);
    assert_near(figure("peak.hz"), 5000, 500);
}

static void a_difference_of_channels_is_caught(void **state)
{
    (void)state;
    assert_clips(
        CHAIN({
            "use" : "mixer",
            "set" : {"routes" : [ {"from" : 0, "to" : 1}, {"from" : 1, "to" : 1, "invert" : true} ]}
        }),
        20 * log10(2), -6.1);
    assert_contains(said, "on channel 1, with inputs in opposite phase");
}

static void a_generator_warns_only_past_full_scale(void **state)
{
    (void)state;
    assert_safe(CHAIN({"use" : "tone", "set" : {"db" : 0}}));
    assert_clips(CHAIN({"use" : "tone", "set" : {"db" : -1}}, {"use" : "gain", "set" : {"db" : 4}}),
                 3, -3);
    assert_contains(said, "with no input");
}

static void a_listener_cannot_clip(void **state)
{
    (void)state;
    assert_safe(JSON({"at" : "output", "modules" : [ {"use" : "gain", "set" : {"db" : 9}} ]}));
}

static void a_loop_adds_its_echoes(void **state)
{
    (void)state;
    assert_clips(LOOP(-3), -20 * log10(1 - pow(10, -3.0 / 20)), -10.7);
    scratch_write("wild.json", LOOP(3));
    rtm_fails(2, "grows without bound", "check", "wild.json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        check_test(the_figures_are_those_of_the_installed_task),
        check_test(memory_grows_with_a_delay_line),
        check_test(the_gear_comes_from_options_then_the_daemon),
        check_test(a_task_that_can_never_fit_exits_with_3),
        check_test(bad_input_exits_with_2),
        check_test(a_modules_warning_comes_once),
        check_test(a_task_too_wide_for_the_device_is_still_described),
        check_test(the_warning_follows_the_formula),
        check_test(a_narrow_peak_is_found),
        check_test(the_cure_or_a_limiter_ends_the_warning),
        check_test(dynamics_hide_no_clipping),
        check_test(a_difference_of_channels_is_caught),
        check_test(a_generator_warns_only_past_full_scale),
        check_test(a_listener_cannot_clip),
        check_test(a_loop_adds_its_echoes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
