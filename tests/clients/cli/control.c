/* The commands that change a daemon or look at it. */
#include "support/clip.h"
#include "support/harness.h"

#include <signal.h>

static DSPDevice *stepped_start(void)
{
    return live_start(ARGV("--clock", "stepped"));
}

static int task_count(void)
{
    return cJSON_GetArraySize(json_at(rtm_json("status", "--json"), "tasks"));
}

static void status_has_the_members_that_scripts_use(void **state)
{
    (void)state;
    assert_call(DSPStepFrames(stepped_start(), 7));
    assert_contains(rtm_ok("status"), "No tasks.");
    rtm_ok("install", "half.json");
    const cJSON *status = rtm_json("status", "--json");
    assert_json_number(status, "rate", 48000);
    assert_json_number(status, "frame", 240);
    assert_json_number(status, "channels", 2);
    assert_true(cJSON_IsBool(json_at(status, "realtime")));
    assert_json_number(status, "dsps.0.frames", 7);
    assert_true(json_at(status, "dsps.0.capacity_ns")->valuedouble > 0);
    assert_json_text(status, "tasks.0.name", "half");
    assert_json_text(status, "tasks.0.list", "realtime");
    assert_json_text(status, "tasks.0.at", "postprocess");
    assert_true(cJSON_IsNull(json_at(status, "tasks.0.reason")));
    assert_contains(rtm_ok("status"), "48000 Hz, 240 samples a frame, 2 channels");
    assert_contains(rtm_ok("status"), "half  postprocess  0    installed");
}

static void detail_shows_clients_sections_and_fifos(void **state)
{
    (void)state;
    Process player;
    noise_write("in.wav", 2, 1000, WAV_16);
    stepped_start();
    live_launch(&player, RTM_ARGV("play", "in.wav", "--task", "half.json"));
    const char *text = rtm_ok("status", "--detail");
    assert_contains(text, "CLIENT");
    assert_contains(text, "gain.out");
    assert_contains(text, "2 x 240 float32");
    assert_contains(text, "bank-b");
    assert_contains(text, "fifo, 8000 of 192000 bytes");
    assert_contains(rtm_ok("status", "--detail", "--json"), "runtime_flags");
    process_free(&player);
}

static void a_task_is_installed_stopped_started_and_removed(void **state)
{
    (void)state;
    stepped_start();
    rtm_ok("install", "half.json", "--name", "quiet", "--at", "preprocess");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.at", "preprocess");
    rtm_ok("stop", "quiet");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.state", "inactive");
    assert_contains(rtm_ok("status"), "inactive: ");
    rtm_ok("start", "quiet");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.state", "active");
    rtm_ok("remove", "quiet");
    assert_int_equal(task_count(), 0);
    rtm_fails(2, "no task named quiet", "remove", "quiet");
    rtm_fails(2, "no task named quiet", "start", "quiet");
    rtm_fails(2, "no task named quiet", "stop", "quiet");
}

static void replace_takes_over_and_a_bad_one_does_not(void **state)
{
    (void)state;
    scratch_write("mute.json", "{\"on_fault\": \"mute\", \"modules\": []}");
    scratch_write("bad.json", "{\"modules\": [{\"use\": \"reverb9\"}]}");
    DSPDevice *device = stepped_start();
    rtm_ok("install", "half.json", "--replace");
    rtm_fails(2, "use --replace", "install", "half.json");
    rtm_fails(2, "reverb9", "install", "bad.json", "--name", "half", "--replace");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.state", "active");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.on_fault", "bypass");

    rtm_ok("install", "mute.json", "--name", "half", "--replace");
    assert_call(DSPStepFrames(device, 1));
    assert_int_equal(task_count(), 1);
    assert_json_text(rtm_json("status", "--json"), "tasks.0.state", "active");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.on_fault", "mute");
}

static void a_task_that_does_not_fit_exits_with_3(void **state)
{
    (void)state;
    scratch_write("heavy.json", "{\"modules\": [{\"use\": \"gain\", \"gpb_us\": 6000}]}");
    live_start(NULL);
    rtm_fails(3, "heavy", "install", "heavy.json");
    assert_int_equal(task_count(), 0);
}

static void module_warnings_reach_stderr(void **state)
{
    (void)state;
    scratch_write("high.json",
                  "{\"modules\": [{\"use\": \"eq\", \"set\": {\"bands\": [{\"freq\": 15000}]}}]}");
    stepped_start();
    rtm_ok("install", "high.json");
    rtm_warns("left out", "gear", "standard");
    rtm_warns("rtm: warning: ", "install", "high.json", "--replace");
}

static void names_cannot_steer_the_terminal(void **state)
{
    (void)state;
    stepped_start();
    rtm_ok("install", "half.json", "--name", "a\u2028z");
    assert_contains(rtm_ok("status"), "a\\u2028z  postprocess");
    assert_contains(rtm_ok("status", "--json"), "a\\u2028z");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.name", "a\u2028z");
}

static void wide_names_keep_the_columns_in_line(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "half.json", "--name", "音楽音楽");
    rtm_ok("install", "half.json", "--name", "ABCDEFGH");
    const char *table = rtm_ok("status");
    assert_contains(table, "音楽音楽  ");
    assert_int_equal(strspn(strstr(table, "音楽音楽") + strlen("音楽音楽"), " "),
                     strspn(strstr(table, "ABCDEFGH") + strlen("ABCDEFGH"), " "));
}

static void volume_sets_steps_and_mutes(void **state)
{
    (void)state;
    DSPDevice *device = stepped_start();
    double attenuation = 0;
    assert_string_equal(rtm_ok("volume"), "volume 0 dB, monitor 0\n");
    assert_contains(rtm_ok("volume", "-12.5"), "-12.5 dB");
    assert_contains(rtm_ok("volume", "down"), "-15.5 dB");
    assert_contains(rtm_ok("volume", "up", "10"), "-5.5 dB");
    assert_call(StdSndGetOutputAttenuation(device, &attenuation));
    assert_true(attenuation == 5.5);
    assert_contains(rtm_ok("volume", "mute"), "-5.5 dB (muted)");
    assert_true(cJSON_IsTrue(json_at(rtm_json("volume", "--json"), "mute")));
    assert_string_equal(rtm_ok("volume", "unmute", "--monitor", "0.5"),
                        "volume -5.5 dB, monitor 0.5\n");
    assert_json_number(rtm_json("volume", "down", "120", "--json"), "db", -120);
    rtm_ok("volume", "-1");
    assert_json_number(rtm_json("volume", "up", "--json"), "db", 0);
}

static void gear_takes_names_and_numbers(void **state)
{
    (void)state;
    stepped_start();
    assert_string_equal(rtm_ok("gear"), "pro: 48000 Hz, 240 samples a frame (5 ms)\n");
    assert_contains(rtm_ok("gear", "standard"), "24000 Hz, 240 samples");
    assert_contains(rtm_ok("gear", "hifi"), "32000 Hz, 160 samples");
    assert_contains(rtm_ok("gear", "44100"), "custom: 44100 Hz, 160 samples");
    rtm_ok("gear", "96000", "64");
    assert_json_number(rtm_json("status", "--json"), "rate", 96000);
    assert_json_number(rtm_json("gear", "--json"), "frame", 64);
}

static void watch_prints_messages_as_they_come(void **state)
{
    (void)state;
    Process plain;
    Process json;
    stepped_start();
    process_start(&plain, RTM_ARGV("watch"));
    process_start(&json, RTM_ARGV("watch", "--json"));
    process_await(&plain, "watching");
    process_await(&json, "watching");
    rtm_ok("install", "half.json");
    process_await(&plain, "task-inserted  half");
    process_await(&json, "\"kind\":\"task-inserted\"");
    assert_int_equal(process_stop(&plain, SIGINT), 0);
    live_stop();
    assert_int_equal(process_finish(&json), 1);
    process_free(&plain);
    process_free(&json);
}

static void the_socket_option_beats_the_environment(void **state)
{
    (void)state;
    stepped_start();
    setenv("RTM_SOCKET", scratch_path("elsewhere"), 1);
    rtm_fails(1, "elsewhere", "status");
    rtm_ok("--socket", scratch_path("socket"), "status");
    rtm_ok("status", "--socket=socket");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(status_has_the_members_that_scripts_use),
        cli_test(detail_shows_clients_sections_and_fifos),
        cli_test(a_task_is_installed_stopped_started_and_removed),
        cli_test(replace_takes_over_and_a_bad_one_does_not),
        cli_test(a_task_that_does_not_fit_exits_with_3),
        cli_test(module_warnings_reach_stderr),
        cli_test(names_cannot_steer_the_terminal),
        cli_test(wide_names_keep_the_columns_in_line),
        cli_test(volume_sets_steps_and_mutes),
        cli_test(gear_takes_names_and_numbers),
        cli_test(watch_prints_messages_as_they_come),
        cli_test(the_socket_option_beats_the_environment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
