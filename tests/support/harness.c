#include "harness.h"

#include <signal.h>
#include <stdio.h>

#define MODULE_DIR BUILD_DIR "/tests/fixtures/"

static Process last;
static cJSON *last_json;
static Process daemon_process;
static DSPDevice *watcher;

int harness_setup(void **state)
{
    if (scratch_setup(state) != 0)
        return -1;
    scratch_write("empty.json", "{\"modules\": []}");
    scratch_write("half.json", "{\"modules\": [{\"use\": \"gain\", \"set\": {\"db\": -6}}]}");
    scratch_write("lag.json", "{\"modules\": [{\"use\": \"" MODULE_DIR "lag.so\"}]}");
    scratch_write("crash.json", "{\"modules\": [{\"use\": \"" MODULE_DIR "crash.so\"}]}");
    scratch_write("echo.json", "{\"modules\": [{\"use\": \"" MODULE_DIR "echo_settings.so\"}]}");
    unsetenv("RTM_MODULE_PATH");
    return 0;
}

int harness_teardown(void **state)
{
    DSPCloseCPUDevice(watcher);
    watcher = NULL;
    if (daemon_process.pid)
        daemon_stop(&daemon_process);
    process_free(&last);
    cJSON_Delete(last_json);
    last_json = NULL;
    return scratch_teardown(state);
}

const Process *expect_exit(int status, const char *const argv[])
{
    process_free(&last);
    int actual = process_run(&last, argv);
    if (actual != status)
        fail_test("%s exited with %d, not %d: %s", argv[1] ? argv[1] : argv[0], actual, status,
                  last.err.text);
    return &last;
}

const char *expect_quiet(const char *const argv[])
{
    assert_string_equal(expect_exit(0, argv)->err.text, "");
    return last.out.text;
}

void expect_error(int status, const char *part, const char *const argv[])
{
    const Capture *err = &expect_exit(status, argv)->err;
    assert_contains(err->text, part);
    if (strncmp(err->text, "rtm: ", 5) != 0 || strchr(err->text, '\n') != err->text + err->size - 1)
        fail_test("this is not one line from rtm: %s", err->text);
    assert_int_equal(last.out.size, 0);
}

const cJSON *expect_json(const char *const argv[])
{
    cJSON_Delete(last_json);
    last_json = cJSON_ParseWithOpts(expect_quiet(argv), NULL, true);
    if (!last_json)
        fail_test("this is not JSON: %s", last.out.text);
    return last_json;
}

const cJSON *json_at(const cJSON *value, const char *path)
{
    char steps[256];
    snprintf(steps, sizeof steps, "%s", path);
    for (char *rest = steps, *step; value && (step = strsep(&rest, "."));)
        value = cJSON_IsArray(value) ? cJSON_GetArrayItem(value, (int)strtol(step, NULL, 10))
                                     : cJSON_GetObjectItemCaseSensitive(value, step);
    if (!value)
        fail_test("the JSON has no %s", path);
    return value;
}

DSPDevice *live_start(const char *const flags[])
{
    daemon_start(&daemon_process, flags);
    assert_call(DSPOpenCPUDevice(NULL, &watcher));
    assert_call(DSPWatchMessages(watcher, true));
    return watcher;
}

void live_stop(void)
{
    daemon_stop(&daemon_process);
    DSPCloseCPUDevice(watcher);
    watcher = NULL;
}

static void start_note(const DSPMessage *message, void *started)
{
    *(bool *)started |= message->kind == kdspTaskActiveMessage;
}

void live_launch(Process *process, const char *const argv[])
{
    const int patience_seconds = 60;
    bool started = false;
    assert_call(DSPDispatchMessages(watcher, 0, NULL, NULL));
    process_start(process, argv);
    for (int i = 0; !started && i < patience_seconds; i++)
        assert_call(DSPDispatchMessages(watcher, 1000, start_note, &started));
    if (!started) {
        int status = process_stop(process, SIGKILL);
        fail_test("no task started; exit status %d: %s", status, process->err.text);
    }
    /* The message can be ahead of the DSP. A step of no frames waits for calls in progress. */
    assert_call(DSPStepFrames(watcher, 0));
}
