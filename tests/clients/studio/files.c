/* The palette, and reading and checking files. None of it needs a daemon. */
#include "tab.h"

#include <stdio.h>

/* The params of file.read for a file in the scratch folder. They last until the next call. */
static const char *upload(const char *name)
{
    static char params[4096];
    snprintf(params, sizeof params, "{'name': '%s', 'data': '%s'}", name,
             expect_quiet(ARGV("base64", "-w0", name)));
    return params;
}

static const cJSON *text_read(Tab *tab, const char *name, const char *text)
{
    scratch_write(name, text);
    return tab_call(tab, "file.read", upload(name));
}

static void the_palette_has_the_modules_that_work(void **state)
{
    (void)state;
    scratch_write("broken.so", "this is no module");
    char setting[256];
    snprintf(setting, sizeof setting, "RTM_MODULE_PATH=%s", scratch_path("."));
    studio_stop(&studio);
    studio_start(&studio, ARGV("env", setting, RTM_PROGRAM, "studio"));
    Tab tab = tab_open();
    const cJSON *gain = tab_call(&tab, "modules.describe", "{'use': 'gain'}");
    assert_json_text(gain, "parameters.0.name", "db");
    int found = 0;
    const cJSON *module = NULL;
    const cJSON *modules = json_at(tab_call(&tab, "modules.list", "{}"), "modules");
    cJSON_ArrayForEach (module, modules) {
        assert_string_not_equal(json_at(module, "name")->valuestring, "broken");
        found += cJSON_Compare(module, gain, true);
    }
    assert_int_equal(found, 1);
    tab_refused(&tab, "modules.describe", "{'use': 'broken'}", "kdspBadModule", "broken");
    tab_refused(&tab, "modules.describe", "{'use': 'none'}", "kdspModuleNotFound", "none");
    tab_close(&tab);
}

static void a_file_comes_with_nothing_left_implicit(void **state)
{
    (void)state;
    Tab tab = tab_open();
    assert_json(text_read(&tab, "two.json",
                          "{\"modules\": [{\"use\": \"gain\"}, // twice\n"
                          "{\"use\": \"gain\", \"set\": {\"db\": 0.1}},]}"),
                "{'imported': false, 'warnings': [], 'file': {'version': 1, 'name': 'two',"
                " 'at': 'postprocess', 'on_fault': 'bypass', 'modules': [{'id': 'gain', 'use':"
                " 'gain'}, {'id': 'gain2', 'use': 'gain', 'set': {'db': 0.1}}],"
                " 'wires': [['in', 'gain'], ['gain', 'gain2'], ['gain2', 'out']]}}");
    assert_json(json_at(tab_call(&tab, "file.read", upload("empty.json")), "file.wires"),
                "[['in', 'out']]");
    const cJSON *read = text_read(&tab, "a.json", "{\"modules\": [{\"use\": \"tone\"}]}");
    assert_json(json_at(read, "file.wires"), "[['tone', 'out']]");
    read = text_read(&tab, "a.json", "{\"modules\": [{\"use\": \"none\"}]}");
    assert_json(json_at(read, "file.wires"), "[['in', 'none'], ['none', 'out']]");
    read = text_read(&tab, "a.json",
                     "{\"modules\": [{\"use\": \"fir\", \"set\": {\"file\": \"room.wav\"}}]}");
    assert_json_text(read, "file.modules.0.set.file", scratch_path("room.wav"));
    tab_close(&tab);
}

static const char *settings_upload(const char *use, const char *set)
{
    char text[512];
    snprintf(text, sizeof text, "{\"modules\": [{\"use\": \"%s\", \"set\": %s}]}", use, set);
    scratch_write("a.json", text);
    return upload("a.json");
}

static const cJSON *settings_read(Tab *tab, const char *use, const char *set)
{
    return json_at(tab_call(tab, "file.read", settings_upload(use, set)), "file.modules.0.set");
}

static void values_come_in_one_spelling(void **state)
{
    (void)state;
    Tab tab = tab_open();
    assert_json(settings_read(&tab, "gain", "{\"db\": 1, \"mute\": 1, \"invert\": 0}"),
                "{'db': 1, 'mute': true, 'invert': false}");
    assert_json(settings_read(&tab, "eq",
                              "{\"bands.0\": {\"db\": 1, \"q\": 2}, \"bands.1\": {},"
                              " \"bands.0.db\": 3, \"bands.1.b.0\": 0.5}"),
                "{'bands': [{'db': 3, 'q': 2}, {'b': [0.5]}]}");
    assert_json(settings_read(&tab, "eq", "{\"bands.0\": {}, \"bands\": []}"), "{'bands': []}");
    tab_close(&tab);
}

static void only_a_value_that_a_control_can_mend_is_opened(void **state)
{
    (void)state;
    static const char *const wrong[] = {
        "{\"bands\": [null]}", "{\"bands\": [{\"type\": 7}]}",
        "{\"bands\": {}}",     "{\"bands.1.db\": 3}",
        "{\"mute\": 2}",       "{\"bnds\": []}",
    };
    Tab tab = tab_open();
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        tab_refused(&tab, "file.read", settings_upload("eq", wrong[i]), "kdspBadParameter",
                    "a.json:1:");
    assert_json(settings_read(&tab, "gain", "{\"db\": 99}"), "{'db': 99}");
    tab_close(&tab);
}

static void an_export_is_imported_from_utf16(void **state)
{
    (void)state;
    static const uint16_t text[] = u"\uFEFFDevice: Speakers\nPreamp: -3 dB\n"
                                   "Filter 1: ON PK Fc 100 Hz Gain 2 dB Q 1.5\n";
    scratch_write_bytes("phones.txt", text, sizeof text - sizeof *text);
    Tab tab = tab_open();
    const cJSON *read = tab_call(&tab, "file.read", upload("phones.txt"));
    assert_true(cJSON_IsTrue(json_at(read, "imported")));
    assert_json_text(read, "file.name", "phones");
    assert_json(json_at(read, "file.modules.1.set.bands"),
                "[{'type': 'peak', 'freq': 100, 'q': 1.5, 'db': 2}]");
    assert_contains(json_at(read, "warnings.0")->valuestring, "phones.txt:1");
    tab_close(&tab);
}

static void a_bad_file_is_refused_with_its_place(void **state)
{
    (void)state;
    scratch_write("typo.json", "{\n  \"modlues\": []}");
    Tab tab = tab_open();
    tab_refused(&tab, "file.read", upload("typo.json"), "kdspBadTaskFile", "typo.json:2:3");
    tab_refused(&tab, "file.read", "{'name': 'a', 'data': ''}", "kdspBadTaskFile", "a:1:1");
    tab_refused(&tab, "file.read", "{'name': 'a', 'data': 'e3!0'}", "kdspBadArgument", "base64");
    tab_close(&tab);
}

static void a_check_never_refuses_for_cost(void **state)
{
    (void)state;
    Tab tab = tab_open();
    const cJSON *estimate = tab_call(
        &tab, "file.check", "{'file': {'modules': [{'id': 'a', 'use': 'gain', 'gpb_us': 90000}]}}");
    assert_in_range(json_at(estimate, "estimate_ns")->valuedouble, 90000000, 90100000);
    assert_in_range(json_at(estimate, "modules.0.estimate_ns")->valuedouble, 90000000, 90100000);
    assert_json_text(estimate, "modules.0.id", "a");
    tab_close(&tab);
}

static void a_check_follows_the_daemons_gear(void **state)
{
    (void)state;
    static const char params[] = "{'file': {'modules': [{'use': 'limiter'}]}}";
    Tab tab = tab_open();
    const cJSON *alone = tab_call(&tab, "file.check", params);
    assert_json_number(alone, "modules.0.channels", 2);
    live_start(ARGV("--clock", "stepped", "--rate", "96000", "--channels", "3"));
    const cJSON *live = tab_call(&tab, "file.check", params);
    assert_json_number(live, "modules.0.channels", 3);
    assert_true(json_at(live, "latency")->valuedouble > json_at(alone, "latency")->valuedouble);
    scratch_write("limiter.json", "{\"modules\": [{\"use\": \"limiter\"}]}");
    assert_json_number(rtm_json("check", "limiter.json", "--json"), "latency",
                       json_at(live, "latency")->valuedouble);
    tab_close(&tab);
}

static void a_refusal_names_what_is_at_fault(void **state)
{
    (void)state;
    Tab tab = tab_open();
    assert_json(tab_refused(&tab, "file.check",
                            "{'file': {'modules': [{'use': 'eq'}, "
                            "{'id': 'g', 'use': 'gain', 'set': {'db': 99}}]}}",
                            "kdspBadParameter", ""),
                "{'name': 'kdspBadParameter', 'module': 'g', 'parameter': 'db',"
                " 'message': 'g: db: 99 is out of range; use -144 to 60 dB'}");
    const cJSON *refusal = tab_refused(
        &tab, "file.check", "{'file': {'modules': [{'use': 'eq', 'set': {'bands': [{'q': 0}]}}]}}",
        "kdspBadParameter", "out of range");
    assert_json_text(refusal, "parameter", "bands.0.q");
    refusal = tab_refused(&tab, "file.check", "{'file': {'modules': [{'id': 'a', 'use': 'none'}]}}",
                          "kdspModuleNotFound", "a: there is no module named none");
    assert_json_text(refusal, "module", "a");
    refusal = tab_refused(&tab, "file.check",
                          "{'file': {'modules': [{'use': 'eq'}], 'wires': [['in', 'out']]}}",
                          "kdspBadTaskFile", "eq");
    assert_json_text(refusal, "module", "eq");
    refusal = tab_refused(&tab, "file.check",
                          "{'file': {'modules': [], 'wires': [['in', 'out'], ['in[7]', 'out']]}}",
                          "kdspSectionsDoNotMatch", "the wire from in[7] to out: ");
    assert_json_number(refusal, "wire", 1);
    refusal = tab_refused(&tab, "file.check", "{'file': {'modules': [], 'at': 7}}",
                          "kdspBadTaskFile", "at: ");
    assert_memory_equal(json_at(refusal, "message")->valuestring, "at: ", 4);
    tab_close(&tab);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        studio_test(the_palette_has_the_modules_that_work),
        studio_test(a_file_comes_with_nothing_left_implicit),
        studio_test(values_come_in_one_spelling),
        studio_test(only_a_value_that_a_control_can_mend_is_opened),
        studio_test(an_export_is_imported_from_utf16),
        studio_test(a_bad_file_is_refused_with_its_place),
        studio_test(a_check_never_refuses_for_cost),
        studio_test(a_check_follows_the_daemons_gear),
        studio_test(a_refusal_names_what_is_at_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
