/* Task files, as they are built on a device. */
#include "support/harness.h"

#include <locale.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static DSPError start(DSPDevice *device, const char *text, DSPTask **task, DSPBuildResult *result)
{
    char *json = strdup(text);
    for (char *at = json; at && (at = strchr(at, '\''));)
        *at = '"';
    DSPTaskFile *file = NULL;
    assert_call(DSPParseTaskFile(json, strlen(text), "t.json", &file));
    free(json);
    DSPError error = DSPStartTaskFile(device, file, NULL, task, result);
    DSPDisposeTaskFile(file);
    return error;
}

static DSPDevice *device_open(void)
{
    return live_start(ARGV("--clock", "stepped"));
}

static void assert_refused(DSPDevice *device, const char *text, DSPError error, const char *part)
{
    DSPTask *task = NULL;
    assert_int_equal(start(device, text, NULL, NULL), error);
    assert_contains(DSPGetLastError(), part);
    assert_int_equal(DSPFindTask(device, "t", &task), kdspNotFound);
}

static DSPModuleInfo module_info(DSPTask *task, size_t index)
{
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    assert_call(DSPGetIndexedModule(task, index, &module));
    assert_call(DSPGetModuleInfo(module, &info));
    return info;
}

static double gain_db(DSPTask *task)
{
    DSPModule *module = NULL;
    double db = 0;
    assert_call(DSPFindModule(task, "gain", &module));
    assert_call(DSPGetParameter(module, "db", &db));
    return db;
}

static void modules_run_in_the_order_of_the_wires(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    assert_call(start(device_open(),
                      "{'modules': [{'use': 'gain'}, {'use': 'gain', 'gpb_us': 77},"
                      "{'use': 'eq', 'id': 'gain2'}], 'wires': [['gain.out', 'out'],"
                      "['in', 'gain2.in'], ['gain3', 'gain'], ['gain2', 'gain3']]}",
                      &task, NULL));
    assert_string_equal(module_info(task, 0).name, "eq");
    assert_string_equal(module_info(task, 1).id, "gain3");
    assert_string_equal(module_info(task, 2).id, "gain");
    assert_in_range(module_info(task, 1).cost.estimate_ns, 77000, 90000);
}

static void latency_and_tail_add_up(void **state)
{
    (void)state;
    DSPBuildResult result = {DSP_SIZED(DSPBuildResult)};
    setenv("RTM_MODULE_PATH", BUILD_DIR "/tests/fixtures", 1);
    assert_call(
        start(device_open(), "{'modules': [{'use': 'lag'}, {'use': 'lag'}]}", NULL, &result));
    assert_int_equal(result.latency, 600);
    assert_int_equal(result.tail, 100);
}

static void the_daemons_errors_point_into_the_file(void **state)
{
    (void)state;
    DSPDevice *device = device_open();
    assert_refused(device, "{'modules': [{'use': 'gian'}]}", kdspModuleNotFound,
                   "1:15: modules[0].use: ");
    assert_refused(device, "{'modules': [{'use': 'eq', 'set': {'bands': [{},\n {'q': 0}]}}]}",
                   kdspBadParameter, "t.json:2:3: modules[0].set.bands[1].q: 0 ");
    assert_refused(device, "{'modules': [{'use': 'eq', 'set': {'bands': [{'frq': 1}]}}]}",
                   kdspBadParameter, "did you mean \"freq\"?");
    assert_refused(device, "{'modules': [{'use': 'gain', 'set': {'mtue': true}}]}",
                   kdspBadParameter,
                   "set.mtue: no such parameter; use one of: db, mute, invert, bypass; did you "
                   "mean \"mute\"?");
    assert_refused(device, "{'modules': [{'use': 'eq', 'set': {'bands': [{'type': 'low-pass'}]}}]}",
                   kdspBadParameter, "did you mean \"lowpass\"?");
    assert_refused(device, "{'modules': [{'use': 'tone', 'set': {'freq': 30000}}]}",
                   kdspBadParameter, "modules[0].set.freq: 30000 Hz is too high");
    assert_refused(device, "{'modules': [{'use': 'gain', 'channels': 1}]}", kdspSectionsDoNotMatch,
                   "1:14: modules[0]: ");
    assert_refused(device, "{'modules': [{'use': 'gain'}, {'use': 'tone'}]}", kdspBadTaskFile,
                   "modules[1]: \"tone\" has no input");
    assert_refused(device,
                   "{'modules': [{'use': 'tone'}], 'wires': [['in', 'tone'], ['tone', 'out']]}",
                   kdspBadTaskFile, "wires[0][1]: this module has no input");
    assert_refused(device,
                   "{'modules': [{'use': 'eq'}], 'wires': [['in', 'eq.side'], ['eq', 'out']]}",
                   kdspBadTaskFile, "wires[0][1]: \"eq\" has no section");
}

static void a_failed_build_leaves_the_task_as_it_was(void **state)
{
    (void)state;
    DSPTask *task = NULL;
    DSPTaskFile *file = NULL;
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    scratch_write("t.json",
                  "{\"modules\": [{\"use\": \"eq\"}, {\"use\": \"gain\", \"set\": {\"db\": 99}}]}");
    assert_call(DSPReadTaskFile("t.json", &file));
    assert_call(DSPNewTask(device_open(), "mine", &task));
    assert_call(DSPLoadModule(task, "pass", NULL, NULL));
    assert_int_equal(DSPBuildTaskFile(task, file, NULL, NULL, NULL), kdspBadParameter);
    assert_string_equal(DSPGetLastErrorParameter(), "db");
    assert_call(DSPGetTaskInfo(task, &info));
    assert_int_equal(info.modules, 1);
    DSPDisposeTaskFile(file);
}

static void assert_blames(const char *module, int wire, const char *path, const char *cause)
{
    assert_string_equal(DSPGetLastErrorModule(), module);
    assert_int_equal(DSPGetLastErrorWire(), wire);
    assert_string_equal(DSPGetLastErrorPath(), path);
    assert_memory_equal(DSPGetLastErrorCause(), cause, strlen(cause));
}

static void an_error_gives_what_is_at_fault_as_data(void **state)
{
    (void)state;
    static const char backwards[] = "{\"modules\": [], \"wires\": [[\"out\", \"in\"]]}";
    DSPTask *task = NULL;
    DSPTaskFile *file = NULL;
    assert_int_equal(DSPParseTaskFile(backwards, strlen(backwards), NULL, &file), kdspBadTaskFile);
    assert_blames("", 0, "wires[0]", "this wire runs backwards");

    DSPDevice *device = device_open();
    assert_refused(device, "{'modules': [{'use': 'eq'}, {'use': 'gain', 'set': {'db': 99}}]}",
                   kdspBadParameter, "t.json:1:53: modules[1].set.db: 99 is out of range");
    assert_int_equal(start(device, "{'modules': [{'use': 'gain', 'set': {'db': 99}}]}", NULL, NULL),
                     kdspBadParameter);
    assert_blames("gain", -1, "modules[0].set.db", "99 is out of range");
    assert_string_equal(DSPGetLastErrorParameter(), "db");
    assert_int_equal(start(device, "{'modules': [{'id': 'x', 'use': 'none'}]}", NULL, NULL),
                     kdspModuleNotFound);
    assert_blames("x", -1, "modules[0].use", "there is no module");
    assert_int_equal(
        start(device, "{'modules': [{'use': 'eq'}], 'wires': [['in', 'eq'], ['eq[7]', 'out']]}",
              NULL, NULL),
        kdspSectionsDoNotMatch);
    assert_blames("", 1, "wires[1][0]", "\"eq\" has 2 channels");

    assert_call(
        start(device, "{'modules': [{'use': 'gain', 'id': 'a'}, {'use': 'gain'}]}", &task, NULL));
    assert_int_equal(DSPSetTaskParameters(task, "{\"a.db\": 1, \"gain.db\": 99}"),
                     kdspBadParameter);
    assert_string_equal(DSPGetLastErrorModule(), "gain");
    assert_memory_equal(DSPGetLastErrorCause(), "99 is", 5);
    assert_null(DSPGetLastErrorPath());
}

static void a_folder_that_is_not_utf8_stops_only_relative_paths(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "{\"modules\": [{\"use\": \"gain\"}]}",
        "{\"modules\": [{\"use\": \"fir\", \"set\": {\"file\": \"a.txt\"}}]}"};
    DSPDevice *device = device_open();
    for (size_t i = 0; i < 2; i++) {
        DSPTaskFile *file = NULL;
        assert_call(DSPParseTaskFile(texts[i], strlen(texts[i]), "/caf\xE9/t.json", &file));
        assert_int_equal(DSPStartTaskFile(device, file, NULL, NULL, NULL),
                         i ? kdspBadParameter : kdspNoError);
        DSPDisposeTaskFile(file);
    }
    assert_contains(DSPGetLastError(), "the folder's name is not UTF-8");
}

static void paths_are_relative_to_the_task_file(void **state)
{
    (void)state;
    char expected[512];
    assert_int_equal(mkdir("room", 0700), 0);
    assert_int_equal(symlink(BUILD_DIR "/tests/fixtures", "room/lib"), 0);
    scratch_write("room/t.json",
                  "{\"modules\": [{\"use\": \"lib/echo_settings.so\", \"set\": {\"file\":"
                  "\"a.wav\", \"text\": \"b.wav\", \"items\": [{\"file\": \"c.wav\"}]}}]}");
    snprintf(expected, sizeof expected, "file=%s text=b.wav item=%s;", scratch_path("room/a.wav"),
             scratch_path("room/c.wav"));
    device_open();
    rtm_warns(expected, "install", "room/t.json");
}

/* The locale is compiled here, since few machines have one with a decimal comma installed. */
static void numbers_arrive_exactly_in_any_locale(void **state)
{
    (void)state;
    Process compiler;
    DSPTask *task = NULL;
    DSPDevice *device = device_open();
    process_run(&compiler, ARGV("localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./comma"));
    process_free(&compiler);
    setenv("LOCPATH", scratch_path(""), 1);
    if (!setlocale(LC_NUMERIC, "comma"))
        print_message("localedef cannot make de_DE (package locales): testing the C locale only\n");
    assert_call(start(device, "{'modules': [{'use': 'gain', 'set': {'db': -0.30000000000000004}}]}",
                      &task, NULL));
    assert_true(gain_db(task) == -0.30000000000000004);
    setlocale(LC_NUMERIC, "C");
    unsetenv("LOCPATH");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(modules_run_in_the_order_of_the_wires),
        cli_test(latency_and_tail_add_up),
        cli_test(the_daemons_errors_point_into_the_file),
        cli_test(a_failed_build_leaves_the_task_as_it_was),
        cli_test(an_error_gives_what_is_at_fault_as_data),
        cli_test(a_folder_that_is_not_utf8_stops_only_relative_paths),
        cli_test(paths_are_relative_to_the_task_file),
        cli_test(numbers_arrive_exactly_in_any_locale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
