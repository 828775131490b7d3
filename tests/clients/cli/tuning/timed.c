/* The changes that `rtm render` makes at given times. */
#include "desk.h"

#include <math.h>
#include <sys/stat.h>

#define RENDER(TASK, ...) "render", TASK, "in.wav", "out.wav", __VA_ARGS__

static size_t first_changed_frame(void)
{
    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    size_t frame = clips_part_at(&out, &in) / FRAME;
    clip_free(&in);
    clip_free(&out);
    return frame;
}

static void assert_last_gain(double db)
{
    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    size_t last = in.channels * in.length - 1;
    assert_true(fabs(out.samples[last] / in.samples[last] - pow(10, db / 20)) < 1e-5);
    clip_free(&in);
    clip_free(&out);
}

static void a_change_waits_for_the_first_frame_at_or_after_its_time(void **state)
{
    (void)state;
    static const struct {
        const char *change;
        size_t frame;
    } cases[] = {{"0:pre.db=-6", 0},          {"1us:pre.db=-6", 1},     {"0.035:pre.db=-6", 7},
                 {"35.01ms:pre.db=-6", 8},    {"0.07 s:pre.db=-6", 14}, {"1.365:pre.db=-6", 273},
                 {"1.9999999:pre.db=-6", 400}};
    desk_write();
    noise_write("in.wav", 2, 410 * FRAME, WAV_FLOAT);
    for (size_t i = 0; i < COUNT(cases); i++) {
        rtm_ok(RENDER("desk.json", "--set", cases[i].change));
        assert_int_equal(first_changed_frame(), cases[i].frame);
        assert_last_gain(-6);
    }
}

static void changes_follow_their_times_and_not_their_order(void **state)
{
    (void)state;
    desk_write();
    noise_write("in.wav", 1, RATE / 2, WAV_FLOAT);
    rtm_ok(RENDER("desk.json", "--set", "0.102:pre.db=-2", "--set=0.101:pre.db=-9"));
    assert_last_gain(-2);
    rtm_ok(RENDER("desk.json", "--set", "0.1:gain.db=-3", "--replace", "100ms:half.json"));
    assert_last_gain(-3);
    rtm_ok(RENDER("half.json", "--replace", "0:empty.json", "--replace", "0.2:half.json"));
    assert_last_gain(-6);
}

static void a_file_of_changes_equals_the_options(void **state)
{
    (void)state;
    desk_write();
    noise_write("in.wav", 2, RATE / 2, WAV_FLOAT);
    assert_int_equal(mkdir("sub", S_IRWXU), 0);
    scratch_write("sub/a=b.json", "{\"modules\": [{\"use\": \"fir\"}]}");
    scratch_write("sub/taps.txt", "0.5\n");
    scratch_write("sub/changes.txt", "\xEF\xBB\xBF# A fade\r\n\r\n  0.05: pre.db=-6 dB \r\n"
                                     "--replace 0.1:a=b.json\r\n--set 0.3:fir.file=taps.txt");
    rtm_ok("render", "desk.json", "in.wav", "file.wav", "--changes", "sub/changes.txt");
    rtm_ok(RENDER("desk.json", "--set", "0.05:pre.db=-6", "--replace", "0.1:sub/a=b.json", "--set",
                  "0.3:fir.file=sub/taps.txt"));
    assert_same_sound("file.wav", "out.wav");
    assert_last_gain(20 * log10(0.5));
}

static void a_bad_change_is_named_and_leaves_no_output(void **state)
{
    (void)state;
    desk_write();
    noise_write("in.wav", 2, RATE / 4, WAV_FLOAT);
    scratch_write("changes.txt", "0.1:pre.db=1\n\n0.1:pre.bd=1\n");
    scratch_write("mono.json", "{\"modules\": [{\"use\": \"mixer\", \"set\": {\"outputs\": 1}}]}");
    rtm_fails(2, "TIME:ID.PARAM=VALUE", RENDER("desk.json", "--set", "pre.db=1"));
    rtm_fails(2, "decimal comma", RENDER("desk.json", "--set", "0,1:pre.db=1"));
    rtm_fails(2, "must be from 0", RENDER("desk.json", "--set", "-1:pre.db=1"));
    rtm_fails(2, "--set 0.1:pre.db=99: ", RENDER("desk.json", "--set", "0.1:pre.db=99"));
    rtm_fails(2, "changes.txt:3: pre.bd", RENDER("desk.json", "--changes", "changes.txt"));
    rtm_fails(2, "absent.json", RENDER("desk.json", "--replace", "9:absent.json"));
    rtm_fails(2, "OUT has 2", RENDER("desk.json", "--replace", "0.1:mono.json"));
    rtm_fails(2, "at the same time",
              RENDER("desk.json", "--replace", "1:half.json", "--replace", "1s:half.json"));
    rtm_fails(1, "crash", RENDER("desk.json", "--replace", "0.1:crash.json"));
    assert_false(scratch_exists("out.wav"));
    rtm_warns("the sound ends before", RENDER("desk.json", "--set", "0.25:pre.db=1"));
    rtm_warns("latency is 300", RENDER("desk.json", "--replace", "0.1:lag.json"));
}

/* A constant goes wholly to the low way of a crossover. */
static void a_task_with_more_channels_is_replaced_too(void **state)
{
    (void)state;
    Clip in = clip_silence(1, RATE / 2);
    for (size_t i = 0; i < in.length; i++)
        in.samples[i] = 0.25;
    clip_write(&in, "in.wav");
    scratch_write("ways.json",
                  "{\"modules\": [{\"use\": \"crossover\", \"set\": {\"freqs\": [900]}}]}");
    scratch_write("right.json", "{\"modules\": [], \"wires\": [[\"in\", \"out[1]\"]]}");
    rtm_ok(RENDER("ways.json", "--replace", "0.25:right.json"));
    Clip out = clip_read("out.wav");
    assert_int_equal(out.channels, 2);
    const double *before = &out.samples[2 * (RATE / 4 - 1)];
    const double *after = &out.samples[2 * (RATE / 2 - 1)];
    assert_true(fabs(before[0] - 0.25) < 1e-5 && fabs(before[1]) < 1e-5);
    assert_true(after[0] == 0 && after[1] == 0.25);
    clip_free(&in);
    clip_free(&out);
}

static void the_tail_covers_a_delay_that_grew(void **state)
{
    (void)state;
    noise_write("in.wav", 1, RATE / 4, WAV_FLOAT);
    scratch_write("t.json", "{\"modules\": [{\"use\": \"delay\", \"set\": {\"ms\": 10}}]}");
    rtm_ok(RENDER("t.json", "--tail", "--set", "0.1:delay.ms=50"));
    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, in.length + RATE / 20);
    assert_true(out.samples[out.length - 1] == in.samples[in.length - 1]);
    clip_free(&in);
    clip_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(a_change_waits_for_the_first_frame_at_or_after_its_time),
        cli_test(changes_follow_their_times_and_not_their_order),
        cli_test(a_file_of_changes_equals_the_options),
        cli_test(a_bad_change_is_named_and_leaves_no_output),
        cli_test(a_task_with_more_channels_is_replaced_too),
        cli_test(the_tail_covers_a_delay_that_grew),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
