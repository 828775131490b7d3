/* A command that waits for a message finds out what happened, if that message is lost. */
#include "clients/lossy.h"
#include "support/clip.h"
#include "support/harness.h"

static void install_finds_out_that_its_task_took_over(void **state)
{
    (void)state;
    live_start(NULL);
    rtm_ok("install", "half.json");
    lossy_start("task-replaced");
    rtm_ok("install", "lag.json", "--name", "half", "--replace");
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("status", "--json"), "tasks")), 1);
    rtm_fails(2, "no module", "get", "half", "gain.db");
}

static void install_finds_out_that_its_task_failed(void **state)
{
    (void)state;
    live_start(NULL);
    rtm_ok("install", "half.json");
    lossy_start("replacement-failed");
    rtm_fails(1, "did not take over", "install", "crash.json", "--name", "half", "--replace");
    assert_contains(rtm_ok("get", "half", "gain.db"), "-6");
}

static void play_and_record_find_out_why_their_tasks_stopped(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 4800, WAV_FLOAT);
    live_start(NULL);
    lossy_start("task-inactive");
    expect_exit(0, RTM_ARGV("play", "in.wav"));
    assert_contains(expect_exit(1, RTM_ARGV("play", "in.wav", "--task", "crash.json"))->err.text,
                    "crash is inactive: it touched invalid memory");
    assert_contains(expect_exit(1, RTM_ARGV("record", "out.wav", "--task", "crash.json"))->err.text,
                    "crash is inactive: it touched invalid memory");
}

static void record_finds_out_that_the_rate_changed(void **state)
{
    (void)state;
    Process recorder;
    DSPDevice *device = live_start(ARGV("--clock", "stepped"));
    lossy_start("gear");
    live_launch(&recorder, RTM_ARGV("record", "out.wav"));
    assert_call(StdSndSetSampleAndFrameRate(device, 24000, 240));
    assert_int_equal(process_finish(&recorder), 1);
    assert_contains(recorder.err.text, "from 48000 Hz to 24000 Hz");
    process_free(&recorder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(install_finds_out_that_its_task_took_over),
        cli_test(install_finds_out_that_its_task_failed),
        cli_test(play_and_record_find_out_why_their_tasks_stopped),
        cli_test(record_finds_out_that_the_rate_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
