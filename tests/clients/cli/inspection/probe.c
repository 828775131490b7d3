/* `rtm probe`, on a daemon whose mix is a file of noise. */
#include "dump.h"
#include "formulas.h"
#include "support/harness.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>

enum {
    FRAME = 240,
    FRAMES = 800, /* more than a probe's FIFO holds */
    LEAD = 10,    /* frames before any probe, in which the monitor gain settles */
    DELAY = 100,
};

static DSPDevice *device;
static Clip source;
static Process prober;

static void stage_start(void)
{
    device = live_start(
        ARGV("--clock", "stepped", "--input", "file:source.wav", "--output", "file:heard.wav"));
    assert_call(StdSndSetMonitorGain(device, 1));
    rtm_ok("install", "chain.json");
    assert_call(DSPStepFrames(device, LEAD));
}

static int probe_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    source = clip_noise(2, (size_t)(LEAD + FRAMES) * FRAME);
    clip_write(&source, "source.wav");
    scratch_write("chain.json", CHAIN({"id" : "flip", "use" : "gain", "set" : {"invert" : true}},
                                      {"id" : "late", "use" : "delay", "set" : {"samples" : 100}},
                                      {"id" : "back", "use" : "gain", "set" : {"invert" : true}}));
    stage_start();
    return 0;
}

static int probe_teardown(void **state)
{
    process_free(&prober);
    clip_free(&source);
    return harness_teardown(state);
}

#define probe_test(TEST) cmocka_unit_test_setup_teardown(TEST, probe_setup, probe_teardown)

static bool prober_awaits_signals(void)
{
    char path[64];
    char line[256];
    unsigned long long blocked = 0;
    bool ended = false;
    snprintf(path, sizeof path, "/proc/%d/status", prober.pid);
    FILE *status = fopen(path, "re");
    if (!status)
        fail_test("cannot read %s", path);
    while (fgets(line, sizeof line, status)) {
        ended |= strncmp(line, "State:\tZ", 8) == 0;
        if (strncmp(line, "SigBlk:", 7) == 0)
            blocked = strtoull(line + 7, NULL, 16);
    }
    fclose(status);
    if (ended && !blocked) {
        process_finish(&prober);
        fail_test("the prober has ended: %s", prober.err.text);
    }
    /* glibc blocks every signal for a moment, as it forks or starts a thread. */
    return (blocked >> (SIGTERM - 1) & 1) && !(blocked >> (SIGUSR1 - 1) & 1);
}

/* It takes over its signals once its probes are in place. */
static void prober_launch(const char *const argv[])
{
    const int patience_ms = 30000;
    process_free(&prober);
    process_start(&prober, argv);
    for (int waited = 0; !prober_awaits_signals(); waited++) {
        if (waited == patience_ms)
            fail_test("the prober did not start");
        assert_call(DSPDispatchMessages(device, 1, NULL, NULL));
    }
}

static void prober_run(uint64_t frames, const char *const argv[])
{
    prober_launch(argv);
    assert_call(DSPStepFrames(device, frames));
}

/* What one channel of a file should hold. */
typedef struct Column {
    size_t channel;
    double sign;
    size_t delay;
} Column;

#define COLUMNS(...) ((const Column[]){__VA_ARGS__, {0}})

static double column_at(const Column *column, size_t index)
{
    size_t from = (size_t)LEAD * FRAME + index - column->delay;
    return column->sign * source.samples[from * source.channels + column->channel];
}

static void assert_holds(Clip *clip, size_t length, const Column *columns)
{
    size_t count = 0;
    while (columns[count].sign != 0)
        count++;
    Clip wanted = clip_silence(count, length);
    for (size_t i = 0; i < length * count; i++)
        wanted.samples[i] = column_at(&columns[i % count], i / count);
    assert_clips_equal(clip, &wanted);
    clip_free(&wanted);
    clip_free(clip);
}

static void assert_wav_holds(size_t length, const Column *columns)
{
    Clip clip = clip_read("out.wav");
    assert_int_equal(clip.format & SF_FORMAT_SUBMASK, SF_FORMAT_FLOAT);
    assert_holds(&clip, length, columns);
}

static void wires_come_side_by_side_for_exactly_as_long_as_asked(void **state)
{
    (void)state;
    prober_run(30, RTM_ARGV("probe", "chain", "in[1]", "flip", "late.in[0:1]", "late[1]", "out",
                            "-o", "out.wav", "--seconds", "0.101"));
    assert_int_equal(process_finish(&prober), 0);
    assert_string_equal(prober.err.text, "");
    assert_wav_holds(4848, COLUMNS({1, 1, 0}, {0, -1, 0}, {1, -1, 0}, {0, -1, 0}, {1, -1, DELAY},
                                   {0, 1, DELAY}, {1, 1, DELAY}));
}

static void a_signal_completes_the_file(void **state)
{
    (void)state;
    static const int signals[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        prober_run(20, RTM_ARGV("probe", "chain", "flip[0]", "-o", "out.wav"));
        assert_int_equal(process_stop(&prober, signals[i]), 0);
        assert_wav_holds(20 * FRAME, COLUMNS({0, -1, 0}));
        live_stop();
        stage_start();
    }
}

static void the_end_of_the_task_completes_the_file(void **state)
{
    (void)state;
    prober_run(20, RTM_ARGV("probe", "chain", "late[0]", "-o", "out.wav", "--seconds", "9"));
    rtm_ok("remove", "chain");
    assert_int_equal(process_finish(&prober), 0);
    assert_contains(prober.err.text, "after 0.100 s");
    assert_wav_holds(20 * FRAME, COLUMNS({0, -1, DELAY}));
}

static void the_end_of_the_daemon_keeps_what_came(void **state)
{
    (void)state;
    prober_run(20, RTM_ARGV("probe", "chain", "out[0]", "-o", "out.wav"));
    live_stop();
    assert_int_equal(process_finish(&prober), 1);
    assert_wav_holds(20 * FRAME, COLUMNS({0, 1, DELAY}));
}

static void a_change_of_gear_keeps_what_came(void **state)
{
    (void)state;
    prober_run(20, RTM_ARGV("probe", "chain", "in[0]", "-o", "out.wav"));
    rtm_ok("gear", "48000", "128");
    assert_int_equal(process_finish(&prober), 1);
    assert_contains(prober.err.text, "from 240 samples to 128");
    assert_wav_holds(20 * FRAME, COLUMNS({0, 1, 0}));
}

static void a_stopped_task_is_warned_of(void **state)
{
    (void)state;
    prober_run(1, RTM_ARGV("probe", "chain", "out", "-o", "out.wav"));
    rtm_ok("stop", "chain");
    process_await(&prober, "chain is inactive");
}

/* Frames run all the while that the probes are being made, so each starts at another. The noise is
 * a module's, since the file may run out. */
static void probes_that_start_apart_are_lined_up(void **state)
{
    (void)state;
    const int patience_frames = 100000;
    scratch_write("hiss.json",
                  CHAIN({"use" : "noise"}, {"use" : "gain", "set" : {"invert" : true}}));
    rtm_ok("install", "hiss.json");
    process_start(&prober, RTM_ARGV("probe", "hiss", "noise[0]", "gain[0]", "noise[0]", "out[0]",
                                    "-o", "out.wav", "--seconds", "0.02"));
    for (int i = 0; i < patience_frames && !prober_awaits_signals(); i++)
        assert_call(DSPStepFrames(device, 1));
    assert_call(DSPStepFrames(device, 4));
    assert_int_equal(process_finish(&prober), 0);
    Clip clip = clip_read("out.wav");
    assert_int_equal(clip.length, 960);
    for (const double *at = clip.samples; at < clip.samples + 4 * clip.length; at += 4)
        assert_true(at[0] != 0 && at[1] == -at[0] && at[2] == at[0] && at[3] == -at[0]);
    clip_free(&clip);
}

/* Gives how many frames of the one channel are silent. All the others must be in their places. */
static size_t frames_count_silent(const Clip *clip, const Column *column)
{
    size_t silent = 0;
    for (size_t i = 0; i < clip->length; i++) {
        silent += clip->samples[i] == 0;
        assert_true(clip->samples[i] == 0 || clip->samples[i] == column_at(column, i));
    }
    return silent / FRAME;
}

static void dropped_frames_keep_their_place(void **state)
{
    (void)state;
    const size_t after = 10;
    prober_launch(RTM_ARGV("probe", "chain", "flip[1]", "-o", "out.wav"));
    process_pause(&prober);
    assert_call(DSPStepFrames(device, FRAMES - after));
    kill(prober.pid, SIGCONT);
    process_await(&prober, "frames are being dropped");
    assert_call(DSPStepFrames(device, after));
    assert_int_equal(process_stop(&prober, SIGINT), 0);

    char warning[64];
    Clip clip = clip_read("out.wav");
    assert_int_equal(clip.length, FRAMES * FRAME);
    assert_true(clip.samples[clip.length - after * FRAME] != 0);
    snprintf(warning, sizeof warning, " %zu frames were dropped",
             frames_count_silent(&clip, COLUMNS({1, -1, 0})));
    assert_contains(prober.err.text, warning);
    clip_free(&clip);
}

static void the_output_is_the_same_whatever_befalls_the_prober(void **state)
{
    (void)state;
    assert_call(DSPStepFrames(device, FRAMES));
    live_stop();
    assert_int_equal(rename("heard.wav", "alone.wav"), 0);

    stage_start();
    size_t files = scratch_count();
    prober_run(50, RTM_ARGV("probe", "chain", "in", "flip", "late.in", "out", "-o", "out.wav"));
    process_pause(&prober);
    assert_call(DSPStepFrames(device, FRAMES - 100));
    assert_int_equal(process_stop(&prober, SIGKILL), 128 + SIGKILL);
    assert_call(DSPStepFrames(device, 50));
    assert_int_equal(scratch_count(), files);
    live_stop();
    assert_same_sound("heard.wav", "alone.wav");
}

static void a_vcd_has_every_sample_at_its_time(void **state)
{
    (void)state;
    rtm_ok("remove", "chain");
    rtm_ok("install", "chain.json", "--name", "my $end é");
    prober_run(20, RTM_ARGV("probe", "my $end é", "in", "flip.out[1]", "-o", "out.VCD", "--seconds",
                            "0.05"));
    assert_int_equal(process_finish(&prober), 0);
    Dump dump = dump_read("out.VCD", 48000);
    assert_string_equal(dump.scope, "my__end_xc3xa9");
    assert_string_equal(dump.names[0], "in_0");
    assert_string_equal(dump.names[2], "flip_out_1");
    assert_holds(&dump.clip, 2400, COLUMNS({0, 1, 0}, {1, 1, 0}, {1, -1, 0}));
}

static void a_vcd_marks_dropped_frames(void **state)
{
    (void)state;
    prober_launch(RTM_ARGV("probe", "chain", "in[0]", "-o", "out.vcd", "--seconds", "3.5"));
    process_pause(&prober);
    assert_call(DSPStepFrames(device, FRAMES));
    kill(prober.pid, SIGCONT);
    assert_int_equal(process_finish(&prober), 0);
    Dump dump = dump_read("out.vcd", 48000);
    assert_int_equal(dump.clip.length, 168000);
    assert_true(dump.clip.samples[1000] == column_at(COLUMNS({0, 1, 0}), 1000));
    assert_true(isnan(dump.clip.samples[dump.clip.length - 1]));
    clip_free(&dump.clip);
}

static void bad_input_is_named(void **state)
{
    (void)state;
    static const char *const wires[] = {"in[",    "in[]",  "in[1:1]", "in[-1]",
                                        "in[0]x", "in[1:", "[0]",     "in]"};
    for (size_t i = 0; i < sizeof wires / sizeof *wires; i++)
        rtm_fails(2, "is not a wire", "probe", "chain", wires[i], "-o", "out.wav");
    rtm_fails(2, "needs -o", "probe", "chain", "in");
    rtm_fails(2, "has no channel 2", "probe", "chain", "flip[1:3]", "-o", "out.wav");
    rtm_fails(2, "flop", "probe", "chain", "flop", "-o", "out.wav");
    rtm_fails(2, "nobody", "probe", "nobody", "in", "-o", "out.wav");
    rtm_fails(1, "cannot write it", "probe", "chain", "in", "-o", "missing/out.vcd");
    assert_false(scratch_exists("out.wav"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        probe_test(wires_come_side_by_side_for_exactly_as_long_as_asked),
        probe_test(a_signal_completes_the_file),
        probe_test(the_end_of_the_task_completes_the_file),
        probe_test(the_end_of_the_daemon_keeps_what_came),
        probe_test(a_change_of_gear_keeps_what_came),
        probe_test(a_stopped_task_is_warned_of),
        probe_test(probes_that_start_apart_are_lined_up),
        probe_test(dropped_frames_keep_their_place),
        probe_test(the_output_is_the_same_whatever_befalls_the_prober),
        probe_test(a_vcd_has_every_sample_at_its_time),
        probe_test(a_vcd_marks_dropped_frames),
        probe_test(bad_input_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
