/* `rtm render`, `check` and `plot` with several DSPs. */
#include "support/clip.h"
#include "support/quotes.h"
#include "tasks.h"

enum {
    FRAME = 240,
};

#define BUSY_MODULES                                                                    \
    "'modules': [{'use': 'gain', 'gpb_us': 900},"                                       \
    "{'use': 'eq', 'gpb_us': 900, 'set': {'bands': [{'freq': 300, 'q': 4, 'db': 9}]}}," \
    "{'use': 'limiter', 'gpb_us': 900, 'set': {'ceiling_db': -20}},"                    \
    "{'use': 'delay', 'gpb_us': 900, 'set': {'samples': 33}}]"

#define CHANGES                                                                                    \
    "--set", "0:gain.db=3", "--set", "20ms:gain.db=-5", "--set", "20ms:delay.samples=90", "--set", \
        "25ms:eq.bands.0.db=-4", "--set", "90ms:limiter.ceiling_db=-30"

static void a_render_gives_the_same_bits_at_every_point(void **state)
{
    (void)state;
    static const char *const tasks[] = {
        "{" BUSY_MODULES "}",
        "{'at': 'play', " BUSY_MODULES "}",
        "{'at': 'preprocess', 'split': 3, " BUSY_MODULES "}",
    };
    noise_write("in.wav", 3, 9001, WAV_FLOAT);
    for (size_t i = 0; i < sizeof tasks / sizeof *tasks; i++) {
        quotes_write("t.json", tasks[i]);
        rtm_ok("render", "t.json", "in.wav", "1.wav", "--tail", CHANGES);
        rtm_ok("render", "t.json", "in.wav", "2.wav", "--tail", CHANGES, "--dsps", "2");
        rtm_ok("render", "t.json", "in.wav", "4.wav", "--tail", CHANGES, "--dsps", "4");
        assert_same_sound("2.wav", "1.wav");
        assert_same_sound("4.wav", "1.wav");
    }
}

static void a_render_of_many_steps_loses_nothing(void **state)
{
    (void)state;
    noise_write("in.wav", 8, 140001, WAV_FLOAT);
    rtm_ok("render", "wide.json", "in.wav", "wide.wav", "--dsps", "3");
    rtm_ok("render", "long.json", "in.wav", "long.wav", "--dsps", "2");
    assert_same_sound("wide.wav", "in.wav");
    assert_same_sound("long.wav", "in.wav");
}

static void a_change_after_the_end_is_not_made(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 10 * FRAME - 1, WAV_FLOAT);
    rtm_warns("the sound ends before this change", "render", "wide.json", "in.wav", "out.wav",
              "--dsps", "2", "--set", "50ms:a.db=-6");
    assert_same_sound("out.wav", "in.wav");
}

static void a_replacement_is_rendered_on_one_dsp(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 9000, WAV_FLOAT);
    rtm_ok("render", "wide.json", "in.wav", "1.wav", "--replace", "20ms:half.json");
    rtm_warns("runs on one DSP", "render", "wide.json", "in.wav", "2.wav", "--replace",
              "20ms:half.json", "--dsps", "2");
    assert_same_sound("2.wav", "1.wav");
}

static void a_fault_on_any_dsp_fails_the_render(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 48000, WAV_FLOAT);
    quotes_write("t.json",
                 "{'modules': [{'use': 'mixer', 'gpb_us': 900}, {'gpb_us': 900, 'use': '" BUILD_DIR
                 "/tests/fixtures/crash.so'}]}");
    rtm_fails(1, "crash", "render", "t.json", "in.wav", "out.wav", "--dsps", "2");
    assert_false(scratch_exists("out.wav"));
}

static void check_shows_a_split_by_channels(void **state)
{
    (void)state;
    expect_exit(3, RTM_ARGV("check", "wide.json"));
    const cJSON *report = rtm_json("check", "wide.json", "--dsps", "3", "--json");
    assert_true(cJSON_IsTrue(json_at(report, "fits")));
    assert_json_number(report, "latency", 0);
    assert_json_number(report, "split_latency", 2 * FRAME);
    assert_in_range(json_at(report, "dsps.0.cost_ns")->valueint, 2600000, 2700000);
    assert_in_range(json_at(report, "dsps.1.cost_ns")->valueint, 2600000, 2700000);
    assert_json_number(report, "dsps.2.cost_ns", 0);

    const char *text = rtm_ok("check", "wide.json", "--dsps", "2", "--channels", "4");
    assert_contains(text, "0    a       0-1\n");
    assert_contains(text, "1    a       2-3\n");
    assert_contains(text, "\ndsp 1          26");
    assert_contains(text, "added latency  480 samples, 10.00 ms\n");
}

static void check_splits_only_what_needs_it_or_asks(void **state)
{
    (void)state;
    const cJSON *report = rtm_json("check", "most.json", "--dsps", "2", "--json");
    assert_int_equal(cJSON_GetArraySize(json_at(report, "parts")), 1);
    assert_json_number(report, "split_latency", 0);
    report = rtm_json("check", "halves.json", "--json");
    assert_in_range(json_at(report, "dsps.1.cost_ns")->valueint, 500000, 600000);
    live_start(ARGV("--clock", "stepped", "--dsps", "3"));
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("check", "long.json", "--json"), "dsps")),
                     3);
    rtm_ok("plot", "halves.json", "-o", "halves.svg");
}

static void check_refuses_what_does_not_divide(void **state)
{
    (void)state;
    static const char *const tasks[] = {
        "{'modules': [{'use': 'limiter', 'gpb_us': 5200}]}",
        "{'split': 1, 'modules': [{'use': 'gain', 'gpb_us': 5200}]}",
        "{'modules': [{'id': 'a', 'use': 'gain', 'gpb_us': 2600, 'set': {'db': -9}},"
        "{'id': 'b', 'use': 'gain', 'gpb_us': 2600}],"
        "'wires': [['in', 'a'], ['a', 'b'], ['b', 'a'], ['b', 'out']]}",
    };
    for (size_t i = 0; i < sizeof tasks / sizeof *tasks; i++) {
        const Process *check =
            expect_exit(3, RTM_ARGV("check", quotes_write("t.json", tasks[i]), "--dsps", "2"));
        assert_contains(check->err.text, "can never be admitted on 2 DSPs");
    }
}

static void bad_counts_are_refused(void **state)
{
    (void)state;
    rtm_fails(2, "--dsps must be a whole number from 1 to 64", "check", "half.json", "--dsps", "0");
    rtm_fails(2, "--dsps must be", "render", "half.json", "in.wav", "out.wav", "--dsps", "65");
    rtm_fails(2, "t.json:1:11: split: it must be a whole number from 1 to 64", "check",
              quotes_write("t.json", "{'split': 0, 'modules': []}"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        dsps_test(a_render_gives_the_same_bits_at_every_point),
        dsps_test(a_render_of_many_steps_loses_nothing),
        dsps_test(a_change_after_the_end_is_not_made),
        dsps_test(a_replacement_is_rendered_on_one_dsp),
        dsps_test(a_fault_on_any_dsp_fails_the_render),
        dsps_test(check_shows_a_split_by_channels),
        dsps_test(check_splits_only_what_needs_it_or_asks),
        dsps_test(check_refuses_what_does_not_divide),
        dsps_test(bad_counts_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
