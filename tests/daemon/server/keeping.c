/* Kept tasks and the volume outlast rtmd. */
#include "support/clip.h"
#include "support/harness.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define KEPT "state/kept.json"
#define FLAGS "--clock", "stepped", "--state-dir", "state", "--output", "file:live.wav"

static Process rtmd;

static DSPDevice *rtmd_start(void)
{
    DSPDevice *device = NULL;
    daemon_start(&rtmd, ARGV(FLAGS));
    assert_call(DSPOpenCPUDevice(NULL, &device));
    return device;
}

static void rtmd_kill(DSPDevice *device)
{
    assert_int_equal(process_stop(&rtmd, SIGKILL), 128 + SIGKILL);
    process_free(&rtmd);
    DSPCloseCPUDevice(device);
}

/* Runs a tenth of a second, stops rtmd, and gives all that was heard. */
static Clip rtmd_finish(DSPDevice *device)
{
    assert_call(DSPStepFrames(device, 20));
    DSPCloseCPUDevice(device);
    daemon_stop(&rtmd);
    return clip_read("live.wav");
}

static void assert_peak(Clip heard, double wanted_db)
{
    double peak = 0;
    for (size_t i = 0; i < heard.length * heard.channels; i++)
        peak = fmax(peak, fabs(heard.samples[i]));
    if (!(fabs(peak - pow(10, wanted_db / 20)) < 1e-6))
        fail_test("the peak is %g dB, not %g", 20 * log10(peak), wanted_db);
    clip_free(&heard);
}

static void keep_tone(void)
{
    scratch_write("hum.json",
                  "{\"at\": \"play\", \"modules\": [{\"use\": \"tone\", \"set\": {\"db\": 0}}]}");
    rtm_ok("install", "hum.json", "--keep");
}

static void values_and_volume_come_back_after_a_kill(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    DSPDevice *device = rtmd_start();
    keep_tone();
    rtm_ok("install", "half.json", "--keep");
    rtm_ok("install", "half.json", "--name", "passing");
    rtm_ok("install", "half.json", "--keep", "--name", "resting");
    rtm_ok("install", "half.json", "--keep", "--name", "gone");
    rtm_ok("stop", "resting");
    rtm_ok("remove", "gone");
    assert_int_equal(unlink("half.json"), 0);
    assert_call(DSPFindTask(device, "half", &task));
    assert_call(DSPSetTaskParameters(task, "{\"gain.db\": -17.1}"));
    assert_call(StdSndSetOutputAttenuation(device, 10));
    rtmd_kill(device);

    device = rtmd_start();
    const cJSON *status = rtm_json("status", "--json");
    assert_int_equal(cJSON_GetArraySize(json_at(status, "tasks")), 3);
    assert_json_text(status, "tasks.2.name", "resting");
    assert_json_text(status, "tasks.2.state", "inactive");
    assert_contains(rtm_ok("status"), "kept");
    assert_peak(rtmd_finish(device), -27.1);
}

static void a_replacement_is_kept_in_the_old_ones_place(void **state)
{
    (void)state;
    DSPDevice *device = rtmd_start();
    keep_tone();
    rtm_ok("install", "half.json", "--keep");
    scratch_write("less.json", "{\"modules\": [{\"use\": \"gain\", \"set\": {\"db\": -30}}]}");
    rtm_ok("install", "less.json", "--name", "half", "--replace");
    rtmd_kill(device);

    /* It had not run a frame, so the old one is back. */
    assert_peak(rtmd_finish(rtmd_start()), -6);
    device = rtmd_start();
    rtm_ok("install", "less.json", "--name", "half", "--replace");
    Clip fading = rtmd_finish(device);
    clip_free(&fading);
    assert_peak(rtmd_finish(rtmd_start()), -30);
}

static void a_task_that_no_longer_loads_is_reported_and_stays_on_disk(void **state)
{
    (void)state;
    assert_int_equal(symlink(BUILD_DIR "/modules/gain.so", "own.so"), 0);
    scratch_write(
        "guard.json",
        "{\"on_fault\": \"mute\", \"modules\": [{\"use\": \"./own.so\", \"set\": {\"db\": -20}}]}");
    DSPDevice *device = rtmd_start();
    keep_tone();
    rtm_ok("install", "guard.json", "--keep");
    rtmd_kill(device);

    assert_int_equal(rename("own.so", "away.so"), 0);
    device = rtmd_start();
    assert_contains(rtmd.err.text, "guard");
    assert_json_text(rtm_json("status", "--json"), "tasks.1.reason", "not-restored");
    assert_contains(rtm_ok("status"), "own.so");
    rtm_fails(1, "was not restored", "start", "guard");
    assert_call(StdSndSetOutputAttenuation(device, 3));
    assert_peak(rtmd_finish(device), -INFINITY);

    assert_int_equal(rename("away.so", "own.so"), 0);
    assert_peak(rtmd_finish(rtmd_start()), -23);

    assert_int_equal(rename("own.so", "away.so"), 0);
    device = rtmd_start();
    rtm_ok("stop", "guard");
    rtmd_kill(device);
    assert_int_equal(rename("away.so", "own.so"), 0);
    device = rtmd_start();
    assert_json_text(rtm_json("status", "--json"), "tasks.1.state", "inactive");
    rtmd_kill(device);
}

static const char first_version[] =
    "{\"version\": 1, \"attenuation_db\": 6, \"mute\": false, \"tasks\": ["
    " {\"name\": \"bad\", \"at\": \"postprocess\", \"on_fault\": \"bypass\", \"active\": true, "
    "\"channels\": 2,"
    "  \"modules\": [{\"id\": \"f\", \"use\": \"" BUILD_DIR
    "/tests/fixtures/fault.so\", \"set\": {\"fault\": \"crash\", \"in\": \"setup\"}}],"
    "  \"connections\": []},"
    " {\"name\": \"hum\", \"at\": \"play\", \"on_fault\": \"bypass\", \"active\": true, "
    "\"channels\": 2, \"modules\": ["
    "   {\"id\": \"tone\", \"use\": \"tone\", \"channels\": 1, \"set\": {\"db\": -10}},"
    "   {\"id\": \"pack\", \"use\": \"convert_out\", \"channels\": 1, \"set\": {\"to\": "
    "\"f32le\"}},"
    "   {\"id\": \"unpack\", \"use\": \"convert\", \"channels\": 1, \"gpb_us\": 9, \"set\": "
    "{\"from\": \"f32le\"}}],"
    "  \"connections\": ["
    "   {\"from\": \"tone.out\", \"to\": \"pack.in\", \"channels\": 1, \"connection\": "
    "\"aligned\"},"
    "   {\"from\": \"pack.out\", \"to\": \"unpack.in\"},"
    "   {\"from\": \"unpack.out\", \"to\": \"mix\", \"to_channel\": 1, \"channels\": 1, "
    "\"connection\": \"direct\"}]}]}";

static void the_first_version_is_read_and_written_back_whole(void **state)
{
    (void)state;
    assert_int_equal(mkdir("state", 0700), 0);
    scratch_write(KEPT, first_version);
    for (int db = 6; db < 8; db++) {
        DSPDevice *device = rtmd_start();
        assert_contains(rtmd.err.text, "crashed");
        assert_call(DSPStepFrames(device, 20));
        assert_call(StdSndSetOutputAttenuation(device, db + 1));
        Clip heard = rtmd_finish(device);
        assert_true(heard.samples[2] == 0 && heard.samples[3] != 0);
        assert_peak(heard, -10 - db);
    }
}

static void assert_file_holds(const char *name, const char *text)
{
    char *held = scratch_read(name, NULL);
    assert_string_equal(held, text);
    free(held);
}

static void an_unusable_file_is_not_lost_and_the_output_is_muted(void **state)
{
    (void)state;
    assert_int_equal(mkdir("state", 0700), 0);
    scratch_write(KEPT, "{\"version\": 1, \"atten");
    DSPDevice *device = rtmd_start();
    assert_contains(rtmd.err.text, "kept.json is damaged");
    rtmd_kill(device);
    device = rtmd_start();
    keep_tone();
    assert_peak(rtmd_finish(device), -INFINITY);
    assert_file_holds(KEPT ".damaged", "{\"version\": 1, \"atten");

    scratch_write(KEPT, "{\"version\": 2}");
    device = rtmd_start();
    assert_contains(rtmd.err.text, "from a later rtm");
    rtm_ok("volume", "unmute");
    rtm_fails(1, "cannot be kept", "install", "hum.json", "--keep");
    rtmd_kill(device);
    assert_file_holds(KEPT, "{\"version\": 2}");
}

static void a_write_that_fails_is_told(void **state)
{
    (void)state;
    DSPDevice *device = rtmd_start();
    scratch_write("state", "not a folder");
    rtm_warns("will not outlast a restart", "volume", "-9");
    rtm_fails(1, "will not outlast a restart", "install", "half.json", "--keep");
    assert_true(cJSON_IsFalse(json_at(rtm_json("status", "--json"), "tasks.0.kept")));
    rtmd_kill(device);
}

static void install_says_when_a_replacement_has_failed(void **state)
{
    (void)state;
    scratch_write("bad.json", "{\"modules\": [{\"use\": \"" BUILD_DIR
                              "/tests/fixtures/fault.so\", \"set\": {\"fault\": \"nan\"}}]}");
    live_start(NULL);
    rtm_ok("install", "half.json");
    rtm_fails(1, "the old one plays on: it produced NaN", "install", "bad.json", "--name", "half",
              "--replace");
    rtm_ok("install", "half.json", "--replace");
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("status", "--json"), "tasks")), 1);
}

static void the_outline_comes_back_and_the_culprit_is_named(void **state)
{
    (void)state;
    char *text = NULL;
    char params[64];
    scratch_write("bad.json",
                  "{\"modules\": [{\"use\": \"gain\"}, {\"id\": \"odd\", \"use\": \"" BUILD_DIR
                  "/tests/fixtures/fault.so\", \"set\": {\"fault\": \"abort\"}}],"
                  "\"layout\": {\"odd\": [0.1, -2]}}");
    DSPDevice *device = rtmd_start();
    rtm_ok("install", "bad.json", "--keep");
    assert_true(cJSON_IsNull(json_at(rtm_json("status", "--json"), "tasks.0.culprit")));
    rtmd_kill(device);

    device = rtmd_start();
    assert_call(DSPStepFrames(device, 2));
    const cJSON *task = json_at(rtm_json("status", "--json"), "tasks.0");
    assert_json_text(task, "culprit", "odd");
    snprintf(params, sizeof params, "{\"task\": %.0f}", json_at(task, "task")->valuedouble);
    assert_call(DSPCall(device, "task.outline", params, &text));
    assert_string_equal(
        text, "{\"outline\":{\"version\":1,\"name\":\"bad\",\"at\":\"postprocess\",\"on_fault\":"
              "\"bypass\","
              "\"modules\":[{\"id\":\"gain\",\"use\":\"gain\"},{\"id\":\"odd\",\"use\":\"" BUILD_DIR
              "/tests/fixtures/fault.so\"}],\"layout\":{\"odd\":[0.1,-2]}}}");
    free(text);
    rtmd_kill(device);
}

static bool is_kept_as_file(int index)
{
    char *text = scratch_read(KEPT, NULL);
    cJSON *json = cJSON_Parse(text);
    bool found = cJSON_HasObjectItem(cJSON_GetArrayItem(json_at(json, "tasks"), index), "file");
    cJSON_Delete(json);
    free(text);
    return found;
}

/* Its two wires into "out" meet in a `pass`, which the file does not list. */
static void a_task_is_kept_as_its_file_for_as_long_as_that_builds_it(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    scratch_write("sum.json",
                  "{\"modules\": [{\"use\": \"gain\", \"set\": {\"db\": -20}}], \"wires\": "
                  "[[\"in\", \"gain\"], [\"gain[0]\", \"out[0]\"], [\"gain[1]\", \"out[1]\"]]}");
    DSPDevice *device = rtmd_start();
    keep_tone();
    rtm_ok("install", "sum.json", "--keep");
    rtm_ok("set", "sum", "gain.db=-30");
    assert_true(is_kept_as_file(1));
    rtmd_kill(device);
    assert_peak(rtmd_finish(rtmd_start()), -30);

    device = rtmd_start();
    assert_call(DSPFindTask(device, "sum", &task));
    assert_call(DSPSetTaskParameters(task, "{\"out.mute\": true}"));
    assert_true(is_kept_as_file(0) && !is_kept_as_file(1));
    rtmd_kill(device);
    assert_peak(rtmd_finish(rtmd_start()), -INFINITY);
}

static void an_edit_that_asks_for_mute_counts_in_the_file_too(void **state)
{
    (void)state;
    DSPDevice *device = rtmd_start();
    keep_tone();
    rtm_ok("install", "half.json", "--keep");
    rtm_ok("stop", "half");
    rtmd_kill(device);
    char *text = scratch_read(KEPT, NULL);
    cJSON *json = cJSON_Parse(text);
    free(text);
    cJSON_SetValuestring((cJSON *)json_at(json, "tasks.1.file.on_fault"), "mute");
    text = cJSON_Print(json);
    scratch_write(KEPT, text);
    free(text);
    cJSON_Delete(json);
    device = rtmd_start();
    assert_json_text(rtm_json("status", "--json"), "tasks.1.on_fault", "mute");
    rtmd_kill(device);
}

static void a_scale_keeps_its_rate_at_another_frame(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPDevice *device = rtmd_start();
    assert_call(DSPNewTask(device, "slow", &task));
    assert_call(DSPLoadModule(task, "tone",
                              &(DSPModuleOptions){DSP_SIZED(DSPModuleOptions), .scale = 40}, NULL));
    assert_call(StdSndInsertTask(task, kdspOutputPoint));
    assert_call(DSPDetachTask(task, 0));
    assert_call(DSPKeepTask(task, true));
    rtmd_kill(device);

    daemon_start(&rtmd, ARGV(FLAGS, "--frame", "480"));
    assert_call(DSPOpenCPUDevice(NULL, &device));
    assert_call(DSPFindTask(device, "slow", &task));
    assert_call(DSPFindModule(task, "tone", &module));
    assert_call(DSPGetModuleInfo(module, &info));
    assert_true(info.rate == 8000);
    assert_int_equal(info.scale, 80);
    rtmd_kill(device);
}

/* A copy of the gain module whose author wrote the name of a parameter in Latin-1. */
static void write_latin_module(void)
{
    size_t bytes = 0;
    expect_quiet(ARGV("cp", BUILD_DIR "/modules/gain.so", "latin.so"));
    char *code = scratch_read("latin.so", &bytes);
    for (char *at = code; (at = memmem(at, bytes - (size_t)(at - code), "invert", 7));)
        at[3] = '\xE9';
    FILE *file = fopen("latin.so", "we");
    assert_int_equal(fwrite(code, 1, bytes, file), bytes);
    assert_int_equal(fclose(file), 0);
    free(code);
}

static void a_name_that_is_not_utf8_spoils_nothing(void **state)
{
    (void)state;
    write_latin_module();
    scratch_write("latin.json", "{\"modules\": [{\"use\": \"./latin.so\", \"id\": \"gain\"}]}");
    DSPDevice *device = rtmd_start();
    keep_tone();
    rtm_ok("install", "latin.json", "--keep");
    rtmd_kill(device);

    device = rtmd_start();
    assert_contains(rtm_ok("get", "latin", "gain.inv?rt"), "false");
    assert_peak(rtmd_finish(device), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(values_and_volume_come_back_after_a_kill),
        cli_test(a_replacement_is_kept_in_the_old_ones_place),
        cli_test(a_task_that_no_longer_loads_is_reported_and_stays_on_disk),
        cli_test(the_first_version_is_read_and_written_back_whole),
        cli_test(an_unusable_file_is_not_lost_and_the_output_is_muted),
        cli_test(a_write_that_fails_is_told),
        cli_test(install_says_when_a_replacement_has_failed),
        cli_test(the_outline_comes_back_and_the_culprit_is_named),
        cli_test(a_task_is_kept_as_its_file_for_as_long_as_that_builds_it),
        cli_test(an_edit_that_asks_for_mute_counts_in_the_file_too),
        cli_test(a_scale_keeps_its_rate_at_another_frame),
        cli_test(a_name_that_is_not_utf8_spoils_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
