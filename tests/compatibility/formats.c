/* The files of release 0.1 still mean what they meant. Each test has a copy of them. */
#include "manager/learned_costs.h"
#include "support/clip.h"
#include "support/harness.h"

#include <stdio.h>
#include <unistd.h>

static int samples_copy(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    expect_quiet(ARGV("cp", "-R", (SOURCE_DIR "/tests/compatibility/0.1/."), "."));
    return setenv("RTM_MODULE_PATH", BUILD_DIR "/tests/compatibility", 1);
}

#define sample_test(TEST) cmocka_unit_test_setup_teardown(TEST, samples_copy, harness_teardown)

static cJSON *file_parse(const char *name)
{
    char *text = scratch_read(name, NULL);
    cJSON *json = cJSON_Parse(text);
    free(text);
    assert_non_null(json);
    return json;
}

/* `now` may have more members and items. `loads_ns` is measured afresh. */
static void assert_holds(const cJSON *now, const cJSON *old)
{
    if (!old->child && !cJSON_IsObject(old) && !cJSON_Compare(now, old, true))
        fail_test("%s is lost or changed", old->string ? old->string : "an item");
    int index = 0;
    for (const cJSON *part = old->child; part; part = part->next) {
        if (!part->string)
            assert_holds(cJSON_GetArrayItem(now, index++), part);
        else if (strcmp(part->string, "loads_ns") != 0)
            assert_holds(cJSON_GetObjectItemCaseSensitive(now, part->string), part);
    }
}

/* rtmd writes a state file from what it understood of it. */
static void assert_rewritten(const char *name, cJSON *old)
{
    char *text = scratch_read(name, NULL);
    assert_contains(text, "\t");
    cJSON *now = file_parse(name);
    assert_holds(now, old);
    free(text);
    cJSON_Delete(now);
    cJSON_Delete(old);
}

/* What the taps of every list make of a channel. */
static double filtered(const Clip *in, size_t at)
{
    static const double taps[] = {0.5, -0.25, 1};
    double sum = 0;
    for (size_t i = 0; i < 3 && i <= at; i++)
        sum += taps[i] * in->samples[(at - i) * in->channels];
    return sum;
}

static void assert_renders(const char *task, const Clip *in, const Clip *wanted)
{
    clip_write(in, "in.wav");
    rtm_ok("render", task, "in.wav", "out.wav");
    Clip out = clip_read("out.wav");
    assert_true(clip_error_db(&out, wanted) < -120);
    clip_free(&out);
}

static void the_task_file_sounds_the_same(void **state)
{
    (void)state;
    Clip in = clip_noise(2, 1000);
    Clip wanted = clip_silence(2, in.length);
    for (size_t i = 0; i < in.length; i++) {
        wanted.samples[2 * i] = in.samples[2 * i] - in.samples[2 * i + 1] / 10;
        wanted.samples[2 * i + 1] = in.samples[2 * i + 1] + filtered(&in, i);
    }
    assert_renders("task.json", &in, &wanted);
    clip_free(&in);
    clip_free(&wanted);
}

static void the_task_file_installs_and_takes_the_preset(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "task.json");
    const cJSON *task = json_at(rtm_json("status", "--json"), "tasks.0");
    assert_json_text(task, "name", "sample");
    assert_json_text(task, "at", "preprocess");
    assert_json_text(task, "on_fault", "mute");
    assert_true(json_at(task, "estimate_ns")->valuedouble > 50000);

    rtm_ok("preset", "apply", "sample", "--file", "preset.json");
    const cJSON *values = rtm_json("get", "sample", "--json");
    assert_contains(json_at(values, "left.file")->valuestring, "/taps-rows.txt");
    assert_true(cJSON_IsTrue(json_at(values, "left.bypass")));
    assert_true(cJSON_IsTrue(json_at(values, "pass.mute")));
    assert_json_number(values, "right.db", -12.5);
    assert_true(cJSON_IsFalse(json_at(values, "right.invert")));
}

static void each_tap_list_gives_the_same_taps(void **state)
{
    (void)state;
    static const char *const lists[] = {"taps-lines.txt", "taps-rows.txt", "taps-rew.txt"};
    Clip in = clip_noise(1, 500);
    Clip wanted = clip_silence(1, in.length);
    for (size_t i = 0; i < in.length; i++)
        wanted.samples[i] = filtered(&in, i);
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        char task[128];
        snprintf(task, sizeof task,
                 "{\"modules\": [{\"use\": \"fir\", \"set\": {\"file\": \"%s\"}}]}", lists[i]);
        scratch_write("fir.json", task);
        assert_renders("fir.json", &in, &wanted);
    }
    clip_free(&in);
    clip_free(&wanted);
}

static void each_change_is_made_at_its_time(void **state)
{
    (void)state;
    enum {
        TENTH = 4800
    };
    /* The left channel at the end of each tenth of a second: the input's left, through `pass`, and
     * its right, through `right`. */
    static const double wanted[] = {0.475, 0.25, -0.25, 0.25, 0.475, 0.475, -0.025};
    Clip in = clip_silence(2, TENTH * (sizeof wanted / sizeof *wanted));
    for (size_t i = 0; i < 2 * in.length; i++)
        in.samples[i] = i % 2 ? 0.25 : 0.5;
    clip_write(&in, "in.wav");
    rtm_ok("render", "task.json", "in.wav", "out.wav", "--changes", "changes.txt");
    Clip out = clip_read("out.wav");
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++)
        assert_float_equal(out.samples[2 * (TENTH * (i + 1) - 1)], wanted[i], 1e-5);
    clip_free(&in);
    clip_free(&out);
}

static void the_config_file_sets_each_option(void **state)
{
    (void)state;
    Process daemon;
    unsetenv("RTM_SOCKET");
    process_start(&daemon, ARGV(RTMD_PROGRAM, "--config", "rtmd.json"));
    process_await(&daemon, "listening");
    setenv("RTM_SOCKET", scratch_path("socket"), 1);
    scratch_write("huge.json", "{\"modules\": [{\"use\": \"gain\", \"gpb_us\": 900000}]}");
    rtm_ok("install", "huge.json", "--keep");
    const cJSON *status = rtm_json("status", "--json");
    assert_json_number(status, "rate", 44100);
    assert_json_number(status, "frame", 441);
    assert_json_number(status, "channels", 3);
    assert_json_number(status, "dsps.1.cache", 512 << 10);
    assert_json_text(status, "clock", "stepped");
    assert_json_text(status, "input", "null");
    daemon_stop(&daemon);
    assert_true(scratch_exists("heard.wav") && scratch_exists("state/kept.json"));
}

static void the_system_config_file_names_the_folder_of_files(void **state)
{
    (void)state;
    char group[16];
    snprintf(group, sizeof group, "%u", (unsigned)getgid());
    scratch_write("fir.json",
                  "{\"modules\": [{\"use\": \"fir\", \"set\": {\"file\": \"taps-rew.txt\"}}]}");
    expect_quiet(ARGV("mkdir", "responses"));
    live_start(ARGV("--system", "--config", "rtmd-system.json", "--group", group, "--clock",
                    "stepped", "--socket", scratch_path("socket"), "--state-dir", "state"));
    rtm_fails(2, "responses", "install", "fir.json");
}

static void the_kept_tasks_come_back_whole(void **state)
{
    (void)state;
    cJSON *old = file_parse("kept.json");
    live_start(ARGV("--clock", "stepped", "--dsps", "2", "--state-dir", "."));
    const cJSON *status = rtm_json("status", "--json");
    assert_json_text(status, "tasks.0.state", "inactive");
    assert_true(cJSON_IsNull(json_at(status, "tasks.0.reason")));
    assert_json_text(status, "tasks.1.state", "active");
    rtm_ok("stop", "swap");
    rtm_ok("start", "swap");
    live_stop();
    assert_rewritten("kept.json", old);
}

static void the_learned_costs_are_read_whole(void **state)
{
    (void)state;
    LearnedCosts costs = {0};
    Problem problem = {0};
    size_t bytes = 0;
    cJSON *old = file_parse("gpb.json");
    char *text = scratch_read("gpb.json", &bytes);
    if (!learned_costs_parse(&costs, text, bytes, &problem))
        fail_test("%s", problem.text);
    free(text);
    text = learned_costs_print(&costs);
    scratch_write("gpb.json", text);
    assert_rewritten("gpb.json", old);
    free(text);
    free(costs.entries.items);
}

/* None may be read as if the member were not there. */
static void a_slip_in_a_state_file_is_named(void **state)
{
    (void)state;
    static const struct {
        const char *file, *edit, *complaint;
    } slips[] = {
        {"kept.json", "s/to_channel/to_chanel/", "connections[0]: the key \"to_chanel\" is not"},
        {"kept.json", "s/\\(_count.: \\)1/\\1\"1\"/", "modules[0]: \"skip_count\" must be a whole"},
        {"kept.json", "s/\"mute\": true/\"mute\": false, &/", "damaged: \"mute\" is given twice"},
        {"kept.json", "s/6.5/6,5/", "not strict JSON in UTF-8, at line 3"},
        {"gpb.json", "s/\"mode\": 1/\"mode\": 0, &/", "costs[1]: \"mode\" is given twice"},
    };
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        Process daemon;
        expect_quiet(ARGV("sh", "-c", "rm -rf state; mkdir state; sed \"$1\" $0 >state/$0",
                          slips[i].file, slips[i].edit));
        daemon_start(&daemon, ARGV("--clock", "stepped", "--dsps", "2", "--state-dir", "state"));
        process_await(&daemon, slips[i].complaint);
        daemon_stop(&daemon);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sample_test(the_task_file_sounds_the_same),
        sample_test(the_task_file_installs_and_takes_the_preset),
        sample_test(each_tap_list_gives_the_same_taps),
        sample_test(each_change_is_made_at_its_time),
        sample_test(the_config_file_sets_each_option),
        sample_test(the_system_config_file_names_the_folder_of_files),
        sample_test(the_kept_tasks_come_back_whole),
        sample_test(the_learned_costs_are_read_whole),
        sample_test(a_slip_in_a_state_file_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
