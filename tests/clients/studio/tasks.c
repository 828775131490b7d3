/* The methods that work on running tasks. */
#include "tab.h"

#include <math.h>
#include <stdio.h>

#define HALF "{'name': 'half'}"
#define HALF_PRESET(NAME) "{'name': 'half', 'preset': '" NAME "'}"
#define HALF_FILE(MODULES) "{'file': {'name': 'half', 'modules': [" MODULES "]}}"

static const cJSON *task_status(void)
{
    return json_at(rtm_json("status", "--json"), "tasks.0");
}

static void assert_gain(double db)
{
    assert_true(rtm_json("get", "half", "gain.db", "--json")->valuedouble == db);
}

static Tab tab_open_on_half(void)
{
    live_start(STEPPED);
    rtm_ok("install", "half.json");
    return tab_open();
}

static void assert_tone(const Tab *tab, size_t first_frame, size_t end_frame, double db)
{
    for (size_t i = first_frame * 240; i < end_frame * 240; i++) {
        double expected = pow(10, db / 20) * sin(2 * M_PI * 1000 * (double)i / 48000);
        assert_float_equal(tab->samples[2 * i], expected, 1e-5);
        assert_float_equal(tab->samples[2 * i + 1], expected, 1e-5);
    }
}

static void a_probe_hears_an_installed_task_and_its_slider(void **state)
{
    (void)state;
    DSPDevice *device = live_start(STEPPED);
    Tab tab = tab_open();
    tab_call(&tab, "task.install",
             "{'file': {'name': 'beep', 'at': 'play', 'modules': "
             "[{'use': 'tone', 'set': {'freq': 1000, 'db': -20}}, {'use': 'gain'}]}}");
    assert_json(tab_call(&tab, "probe.open", "{'name': 'beep', 'wire': 'gain'}"),
                "{'probe': 1, 'channels': 2, 'rate': 48000}");
    assert_call(DSPStepFrames(device, 40));
    tab_call(&tab, "task.set", "{'name': 'beep', 'values': {'gain.db': -6}}");
    assert_call(DSPStepFrames(device, 60));
    tab_await_samples(&tab, 100 * 240 * 2);
    assert_int_equal(tab.probe, 1);
    assert_tone(&tab, 20, 40, -20);
    assert_tone(&tab, 80, 100, -26);

    tab_call(&tab, "probe.close", "{'probe': 1}");
    assert_call(DSPStepFrames(device, 10));
    tab_refused(&tab, "probe.open", "{'name': 'beep', 'wire': 'none'}", "kdspNotFound", "none");
    assert_int_equal(tab.sample_count, 100 * 240 * 2);
    tab_close(&tab);
    studio_stop(&studio);
    assert_json_text(task_status(), "state", "active");
}

static void values_are_set_together_or_not_at_all(void **state)
{
    (void)state;
    live_start(STEPPED);
    Tab tab = tab_open();
    tab_call(&tab, "task.install", HALF_FILE("{'use': 'gain'}, {'id': 'g', 'use': 'gain'}"));
    tab_call(&tab, "task.set", "{'name': 'half', 'values': {'gain.db': -0.30000000000000004}}");
    const cJSON *refusal =
        tab_refused(&tab, "task.set", "{'name': 'half', 'values': {'gain.db': 1, 'g.db': 99}}",
                    "kdspBadParameter", "out of range");
    assert_json_text(refusal, "module", "g");
    assert_json_text(refusal, "parameter", "db");
    assert_json_number(tab_call(&tab, "task.get", HALF), "values.gain.db", -0.30000000000000004);
    tab_refused(&tab, "task.set", "{'name': 'none', 'values': {}}", "kdspNotFound", "none");
    tab_close(&tab);
}

static void a_task_opens_as_it_now_is(void **state)
{
    (void)state;
    live_start(STEPPED);
    rtm_ok("install", "half.json", "--name", "<b>", "--at", "preprocess");
    rtm_ok("set", "<b>", "gain.db=-2");
    Tab tab = tab_open();
    const cJSON *file = json_at(tab_call(&tab, "task.open", "{'name': '<b>'}"), "file");
    assert_json_text(file, "name", "<b>");
    assert_json_text(file, "at", "preprocess");
    assert_json_number(file, "modules.0.set.db", -2);
    assert_json(json_at(file, "wires"), "[['in', 'gain'], ['gain', 'out']]");

    tab_call(&tab, "task.install",
             "{'file': {'name': 'half', 'modules': [], 'wires': [['in[0]', 'out']], "
             "'layout': {'in': [1, 2.5]}}}");
    file = json_at(tab_call(&tab, "task.open", HALF), "file");
    assert_json(json_at(file, "wires"), "[['in[0]', 'out']]");
    assert_json(json_at(file, "layout"), "{'in': [1, 2.5]}");
    tab_close(&tab);
}

static void a_task_with_a_control_character_in_its_name_is_edited(void **state)
{
    (void)state;
    static const char params[] = "{'file': {'name': 'a\\u001b', 'modules': [{'use': 'eq'}]}}";
    live_start(NULL);
    rtm_ok("install", "half.json", "--name", "a\033");
    Tab tab = tab_open();
    tab_call(&tab, "file.check", params);
    tab_call(&tab, "task.install", params);
    const cJSON *opened = tab_call(&tab, "task.open", "{'name': 'a\\u001b'}");
    assert_json_text(opened, "file.name", "a\033");
    assert_json_text(opened, "file.modules.0.use", "eq");
    tab_close(&tab);
}

static void a_programs_task_has_no_graph_and_is_not_replaced(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    DSPTaskStatus status = {DSP_SIZED(DSPTaskStatus)};
    assert_call(DSPNewTask(live_start(STEPPED), "half", &task));
    Tab tab = tab_open();
    tab_refused(&tab, "task.open", HALF, "kdspWrongState", "built by a program");
    tab_refused(&tab, "task.remove", HALF, "kdspNotOwner", "half");
    tab_call(&tab, "task.install", HALF_FILE(""));
    assert_call(DSPGetTaskStatus(task, &status));
    tab_close(&tab);
}

static void a_task_is_stopped_started_kept_and_removed(void **state)
{
    (void)state;
    Tab tab = tab_open_on_half();
    tab_call(&tab, "task.stop", HALF);
    assert_json_text(task_status(), "state", "inactive");
    tab_call(&tab, "task.start", HALF);
    assert_json_text(task_status(), "state", "active");
    tab_call(&tab, "task.keep", "{'name': 'half', 'keep': true}");
    assert_true(cJSON_IsTrue(json_at(task_status(), "kept")));
    tab_call(&tab, "task.keep", "{'name': 'half', 'keep': false}");
    assert_true(cJSON_IsFalse(json_at(task_status(), "kept")));
    tab_call(&tab, "task.remove", HALF);
    tab_refused(&tab, "task.start", HALF, "kdspNotFound", "no task named half");
    tab_close(&tab);
}

static void installing_over_a_kept_task_leaves_it_kept(void **state)
{
    (void)state;
    live_start(NULL);
    rtm_ok("install", "half.json", "--keep");
    Tab tab = tab_open();
    tab_call(&tab, "task.install", HALF_FILE("{'use': 'gain', 'set': {'db': -9}}"));
    live_stop();
    live_start(STEPPED);
    assert_gain(-9);
    tab_close(&tab);
}

static void a_refused_task_leaves_the_old_one_playing(void **state)
{
    (void)state;
    Tab tab = tab_open_on_half();
    const cJSON *refusal =
        tab_refused(&tab, "task.install",
                    HALF_FILE("{'use': 'eq'}, {'id': 'hog', 'use': 'gain', 'gpb_us': 90000}, "
                              "{'use': 'gain'}"),
                    "kdspNotEnoughGPB", "half needs");
    assert_json_text(refusal, "module", "hog");
    assert_gain(-6);
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("status", "--json"), "tasks")), 1);
    tab_close(&tab);
}

static void presets_are_those_of_rtm_preset(void **state)
{
    (void)state;
    Tab tab = tab_open_on_half();
    tab_call(&tab, "preset.save", HALF_PRESET("A"));
    rtm_ok("set", "half", "gain.db=-1");
    rtm_ok("preset", "save", "half", "B");
    assert_json(tab_call(&tab, "preset.list", HALF), "{'presets': ['A', 'B']}");
    rtm_ok("preset", "apply", "half", "A");
    assert_gain(-6);
    tab_call(&tab, "preset.apply", HALF_PRESET("B"));
    assert_gain(-1);
    tab_call(&tab, "preset.remove", HALF_PRESET("B"));
    tab_refused(&tab, "preset.apply", HALF_PRESET("B"), "kdspNotFound", "half");
    tab_refused(&tab, "preset.save", HALF_PRESET("../B"), "kdspBadArgument", "is a path");
    tab_close(&tab);
}

static void a_file_that_is_no_preset_is_not_destroyed(void **state)
{
    (void)state;
    Tab tab = tab_open_on_half();
    tab_call(&tab, "preset.save", HALF_PRESET("A"));
    const char *path = json_at(rtm_json("preset", "list", "--json"), "presets.0.path")->valuestring;
    scratch_write(path, "my notes");
    tab_refused(&tab, "preset.save", HALF_PRESET("A"), "kdspWrongState", "left as it is");
    tab_refused(&tab, "preset.remove", HALF_PRESET("A"), "kdspWrongState", "left as it is");
    char *text = scratch_read(path, NULL);
    assert_string_equal(text, "my notes");
    free(text);

    /* A browser would hang up on a name that is not UTF-8. */
    char other[512];
    snprintf(other, sizeof other, "%.*s\xE9.json", (int)(strlen(path) - strlen(".json")), path);
    scratch_write(other, "");
    assert_json(tab_call(&tab, "preset.list", HALF), "{'presets': ['A', 'A?']}");
    tab_close(&tab);
}

static void a_replacement_stays_on_the_dsp_that_it_was_pinned_to(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--dsps", "2"));
    rtm_ok("install", "half.json", "--dsp", "1");
    Tab tab = tab_open();
    tab_call(&tab, "task.install", HALF_FILE("{'use': 'pass'}"));
    assert_call(DSPStepFrames(device, 40));
    tab_call(&tab, "task.install", "{'file': {'name': 'free', 'modules': [{'use': 'pass'}]}}");
    const cJSON *status = rtm_json("status", "--json");
    assert_json_text(status, "tasks.0.parts.1.modules.0.id", "pass");
    assert_json_number(status, "tasks.0.dsp", 1);
    assert_true(cJSON_IsTrue(json_at(status, "tasks.0.pinned")));
    assert_json_number(status, "tasks.1.dsp", 0);
    assert_true(cJSON_IsFalse(json_at(status, "tasks.1.pinned")));
    tab_close(&tab);
    studio_stop(&studio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        studio_test(a_probe_hears_an_installed_task_and_its_slider),
        studio_test(values_are_set_together_or_not_at_all),
        studio_test(a_task_opens_as_it_now_is),
        studio_test(a_task_with_a_control_character_in_its_name_is_edited),
        studio_test(a_programs_task_has_no_graph_and_is_not_replaced),
        studio_test(a_task_is_stopped_started_kept_and_removed),
        studio_test(installing_over_a_kept_task_leaves_it_kept),
        studio_test(a_refused_task_leaves_the_old_one_playing),
        studio_test(a_replacement_stays_on_the_dsp_that_it_was_pinned_to),
        studio_test(presets_are_those_of_rtm_preset),
        studio_test(a_file_that_is_no_preset_is_not_destroyed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
