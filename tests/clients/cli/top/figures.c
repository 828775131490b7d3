/* What `rtm top` shows, and that showing it changes nothing. */
#include "support/clip.h"
#include "tmux.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>

#define STEPPED ARGV("--clock", "stepped")
#define TONE(DB) "{\"use\": \"tone\", \"set\": {\"freq\": 1000, \"db\": " #DB "}}"

enum {
    BAR_CELLS = 47,      /* at 80 columns */
    READING_FRAMES = 20, /* that the meters need for one reading */
};

static const char silence[30 * 1024];

static double status_number(const char *path)
{
    return json_at(rtm_json("status", "--json", "--detail"), path)->valuedouble;
}

/* The label comes once the meters run. */
static void meters_await(void)
{
    line_await("^ ch 1 ");
}

/* Gives the FIFO of its input, which holds 40 KiB. */
static DSPFIFO *fed_module_load(DSPTask *task, const char *use, const char *parameters)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = parameters};
    DSPModule *module = NULL;
    DSPSection *in = NULL;
    DSPFIFO *fifo = NULL;
    assert_call(DSPLoadModule(task, use, &options, &module));
    assert_call(DSPGetSection(module, "in", &in));
    assert_call(DSPNewFIFO(in, 40 * 1024, &fifo));
    return fifo;
}

static void the_bar_is_in_proportion_with_no_colour(void **state)
{
    (void)state;
    live_start(STEPPED);
    task_install("heavy", "postprocess", "{\"use\": \"gain\", \"gpb_us\": 2000}");
    top_start("NO_COLOR=1");
    line_await("reserved 200[0-9] of 4000 .*free (3000|299[0-9])$");
    const char *bar = line_await("^ DSP 0 .* 0 late +0 resets$");
    assert_int_equal(text_count(bar, "▒"), lround(BAR_CELLS * 2000.0 / 5000));
    assert_int_equal(text_count(bar, "▒") + text_count(bar, "·") + text_count(bar, "│"), BAR_CELLS);
}

/* A stall only lengthens a run, so the time that is burnt is the least that can be shown. */
static void used_time_and_costs_are_measured(void **state)
{
    (void)state;
    char row[128];
    DSPDevice *device = live_start(STEPPED);
    task_install("busy", "postprocess",
                 "{\"use\": \"fault\", \"id\": \"burn\", \"gpb_us\": 3000,"
                 " \"set\": {\"burn_us\": 1000}}");
    assert_call(DSPStepFrames(device, 64));
    top_start("LC_ALL=C");
    assert_in_range(text_count(line_await("^ DSP 0 .*resets$"), "#"), BAR_CELLS / 5, BAR_CELLS);
    double worst_ns = status_number("tasks.4.module_list.0.worst_ns");
    assert_true(worst_ns >= 1e6);
    snprintf(row, sizeof row, "^ `-burn +fault +300[0-9] us +- +%.0f [um]s$",
             worst_ns / (worst_ns < 1e7 ? 1e3 : 1e6));
    line_await(row);
}

static void timeshare_has_its_part_of_the_bar(void **state)
{
    (void)state;
    char figure[64];
    DSPDevice *device = live_start(STEPPED);
    DSPTask *task = NULL;
    assert_call(DSPNewTask(device, "batch", &task));
    DSPFIFO *fifo = fed_module_load(task, "fault", "{\"burn_us\": 2000}");
    assert_call(DSPFIFOWrite(fifo, silence, sizeof silence, NULL));
    assert_call(DSPFIFOFinish(fifo));
    assert_call(DSPInsertTask(task, kdspTimeshareList, kdspTailInsert, NULL));
    assert_call(DSPSetTaskActive(task));
    assert_call(DSPWaitForTask(task, 60000, NULL));
    assert_call(DSPStepFrames(device, 32));

    top_start("");
    double used_us = status_number("dsps.0.atu_ns") / 1e3;
    assert_true(used_us > 0);
    snprintf(figure, sizeof figure, " timeshare %.0f ", used_us);
    screen_await(figure);
    double cells = (double)text_count(line_await("^ DSP 0 .*resets$"), "≡");
    assert_true(fabs(cells - BAR_CELLS * used_us / 5000) <= 1);
    line_await("^ batch +timeshare ");
}

static void real_time_gives_actual_costs_and_late_frames(void **state)
{
    (void)state;
    live_start(NULL);
    task_install("hum", "play", TONE(-20));
    top_start("LC_ALL=C");
    line_await("^ `-tone +tone( +[0-9.]+ [um]s){3}$");
    signal_send((pid_t)status_number("dsps.0.pid"), SIGSTOP);
    line_await("^ DSP 0 .* [1-9][0-9]* late +[1-9][0-9]* resets?$");
}

static void each_dsp_has_a_bar_and_counts_its_resets(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped", "--dsps", "4"));
    rtm_ok("install", "half.json", "--dsp", "2");
    top_start("");
    line_await("^ DSP 3 .* 0 resets$");
    line_await("^ half +postprocess +2 ");
    signal_send((pid_t)status_number("dsps.1.pid"), SIGKILL);
    line_await("^ DSP 1 .* 1 reset$");
    line_await("^ [0-9:]{8} ! .*was reset");
    line_await("^ DSP 0 .* 0 resets$");
}

static void a_stopped_task_says_why(void **state)
{
    (void)state;
    DSPDevice *device = live_start(STEPPED);
    task_install("broken", "postprocess", "{\"use\": \"fault\", \"set\": {\"fault\": \"crash\"}}");
    top_start("");
    line_await("^ broken .* active$");
    assert_call(DSPStepFrames(device, 2));
    line_await("^ broken .* inactive$");
    line_await("^ ! .*invalid memory");
    line_await(" fault .* stopped it$");
    line_await("^ [0-9:]{8} ! broken is inactive");
}

static void a_fifo_shows_its_depth(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    assert_call(DSPNewTask(live_start(STEPPED), "player", &task));
    DSPFIFO *fifo = fed_module_load(task, "pass", NULL);
    assert_call(StdSndInsertTask(task, kdspPlayPoint));
    top_start("");
    line_await("in +FIFO .* 0% of 40 KiB$");
    assert_call(DSPFIFOWrite(fifo, silence, sizeof silence, NULL));
    const char *gauge = line_await("in +FIFO .* 75% of 40 KiB$");
    assert_int_equal(text_count(gauge, "■"), 3 * text_count(gauge, "·"));
}

static void levels_are_those_of_the_input_and_the_output(void **state)
{
    (void)state;
    DSPDevice *device = live_start(STEPPED);
    task_install("voice", "preprocess", TONE(-30));
    task_install("music", "play", TONE(-6));
    top_start("");
    meters_await();
    assert_call(DSPStepFrames(device, READING_FRAMES));
    line_await("^ ch 1 .* -30\\.0 dB  ch 1 .* -6\\.0 dB$");
    rtm_ok("volume", "-12");
    line_await("^ ch 1 .* -30\\.0 dB  ch 1 .* -18\\.0 dB$");

    rtm_ok("volume", "0");
    rtm_ok("gear", "48000", "480");
    task_install("boost", "postprocess", "{\"use\": \"gain\", \"set\": {\"db\": 9}}");
    assert_call(DSPStepFrames(device, 2 * READING_FRAMES));
    line_await("^ ch 1 .* -30\\.0 dB  ch 1 .* \\+3\\.0 clip$");
}

static void watching_changes_neither_the_sound_nor_what_is_admitted(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 240 * READING_FRAMES, WAV_FLOAT);
    DSPDevice *device = live_start(
        ARGV("--clock", "stepped", "--input", "file:in.wav", "--output", "file:out.wav"));
    Process player = {0};
    live_launch(&player, RTM_ARGV("play", "in.wav"));
    double reserved_ns = status_number("dsps.0.reserved_ns");
    top_start("");
    meters_await();
    assert_true(status_number("dsps.0.reserved_ns") - reserved_ns < 1000);
    assert_call(DSPStepFrames(device, READING_FRAMES));
    line_await("^ ch 1 .* dB  ch 1 .* dB$");
    process_free(&player);
    live_stop();

    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, in.length);
    assert_memory_equal(out.samples, in.samples, in.length * in.channels * sizeof(float));
    clip_free(&in);
    clip_free(&out);
}

static void a_full_dsp_costs_only_the_levels(void **state)
{
    (void)state;
    char module[64];
    live_start(STEPPED);
    task_install("first", "play", "{\"use\": \"gain\", \"gpb_us\": 1000}");
    double left_ns = status_number("dsps.0.capacity_ns") - 2 * status_number("dsps.0.reserved_ns");
    snprintf(module, sizeof module, "{\"use\": \"gain\", \"gpb_us\": %.2f}",
             1000 + (left_ns - 10) / 1e3);
    task_install("rest", "play", module);
    top_start("");
    screen_await("No levels: ");
    line_await("^ rest .* active$");
}

static void even_two_let_the_daemon_idle(void **state)
{
    (void)state;
    live_start(NULL);
    task_install("effect", "postprocess", "{\"use\": \"gain\"}");
    task_install("hum", "play", TONE(-20));
    for (int i = 0; i < 2; i++) {
        top_start("");
        screen_await("-20.0 dB");
    }
    rtm_ok("remove", "hum");
    line_await("^ rtm top .* idle$");
    double frames = status_number("dsps.0.frames");

    top_start("");
    line_await("^ rtm top .* idle$");
    tmux("send-keys", "q");
    screen_await("exit 0");
    assert_true(cJSON_IsTrue(json_at(rtm_json("status", "--json"), "idle")));
    assert_true(status_number("dsps.0.frames") == frames);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        tmux_test(the_bar_is_in_proportion_with_no_colour),
        tmux_test(used_time_and_costs_are_measured),
        tmux_test(timeshare_has_its_part_of_the_bar),
        tmux_test(real_time_gives_actual_costs_and_late_frames),
        tmux_test(each_dsp_has_a_bar_and_counts_its_resets),
        tmux_test(a_stopped_task_says_why),
        tmux_test(a_fifo_shows_its_depth),
        tmux_test(levels_are_those_of_the_input_and_the_output),
        tmux_test(watching_changes_neither_the_sound_nor_what_is_admitted),
        tmux_test(a_full_dsp_costs_only_the_levels),
        tmux_test(even_two_let_the_daemon_idle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
