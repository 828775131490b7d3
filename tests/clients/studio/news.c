/* What a page is told unasked, and daemons that come and go. */
#include "clients/lossy.h"
#include "tab.h"

#include <poll.h>

#define CRASH_FILE \
    "{'file': {'name': 'half', 'modules': [{'use': '" BUILD_DIR "/tests/fixtures/crash.so'}]}}"

static void assert_connected(Tab *tab, bool connected)
{
    assert_int_equal(cJSON_IsTrue(json_at(tab_await_news(tab, "daemon"), "connected")), connected);
}

/* The task "half" in the first status that has it in this state. */
static const cJSON *half_await(Tab *tab, const char *wanted)
{
    for (int count = 0; count < 300; count++) {
        const cJSON *task = NULL;
        const cJSON *tasks = json_at(tab_await_news(tab, "status"), "tasks");
        cJSON_ArrayForEach (task, tasks)
            if (strcmp(json_at(task, "name")->valuestring, "half") == 0 &&
                strcmp(json_at(task, "state")->valuestring, wanted) == 0)
                return task;
    }
    fail_test("no status has the task %s", wanted);
}

static void a_page_outlives_its_daemons(void **state)
{
    (void)state;
    Tab tab = tab_open();
    tab_receive(&tab);
    assert_true(tab_has_news(&tab, "daemon"));
    assert_connected(&tab, false);
    tab_refused(&tab, "task.get", "{'name': 'half'}", "kdspNoDaemon", "start one with `rtmd`");
    for (int probe = 1; probe <= 2; probe++) {
        live_start(STEPPED);
        assert_connected(&tab, true);
        tab_call(&tab, "task.install", "{'file': {'name': 'half', 'modules': [{'use': 'gain'}]}}");
        tab_call(&tab, "probe.open", "{'name': 'half', 'wire': 'out'}");
        live_stop();
        assert_connected(&tab, false);
        assert_json_number(tab_await_news(&tab, "probe.ended"), "probe", probe);
    }
    tab_close(&tab);
}

static void the_socket_option_chooses_the_daemon(void **state)
{
    (void)state;
    live_start(STEPPED);
    studio_stop(&studio);
    studio_start(&studio, RTM_ARGV("studio", "--socket", scratch_path("elsewhere")));
    Tab tab = tab_open();
    assert_contains(json_at(tab_await_news(&tab, "daemon"), "text")->valuestring, "elsewhere");
    tab_close(&tab);
}

static void status_keeps_coming_and_shows_a_fault(void **state)
{
    (void)state;
    DSPDevice *device = live_start(STEPPED);
    Tab tab = tab_open();
    for (int i = 0; i < 3; i++)
        assert_json_number(tab_await_news(&tab, "status"), "rate", 48000);
    tab_call(&tab, "task.install", CRASH_FILE);
    assert_json_text(half_await(&tab, "active"), "module_list.0.id", "crash");
    assert_call(DSPStepFrames(device, 4));
    assert_json_text(half_await(&tab, "inactive"), "culprit", "crash");
    const cJSON *message = NULL;
    do
        message = tab_await_news(&tab, "message");
    while (strcmp(json_at(message, "kind")->valuestring, "task-inactive") != 0);
    assert_json_text(message, "name", "half");
    tab_close(&tab);
}

static void a_replacement_that_faults_in_the_fade_is_refused(void **state)
{
    (void)state;
    live_start(NULL);
    rtm_ok("install", "half.json");
    Tab tab = tab_open();
    const cJSON *refusal =
        tab_refused(&tab, "task.install", CRASH_FILE, "kdspModuleFailed", "the old one plays on");
    assert_json_text(refusal, "module", "crash");
    assert_json_number(tab_call(&tab, "task.get", "{'name': 'half'}"), "values.gain.db", -6);
    tab_close(&tab);
}

static void the_fault_is_found_out_without_its_message(void **state)
{
    (void)state;
    live_start(NULL);
    rtm_ok("install", "half.json");
    lossy_start("replacement-failed");
    Tab tab = tab_open();
    tab_refused(&tab, "task.install", CRASH_FILE, "kdspModuleFailed", "did not take over");
    tab_close(&tab);
}

/* News comes before the answer to any later call. */
static void assert_changed(Tab *tab, bool changed)
{
    tab_call(tab, "task.get", "{'name': 'half'}");
    if (changed)
        assert_json(tab_await_news(tab, "changed"), "{'name': 'half'}");
    assert_false(tab_has_news(tab, "changed"));
}

static void a_page_is_told_only_of_the_changes_of_others(void **state)
{
    (void)state;
    static const char *const calls[][2] = {
        {"task.set", "{'name': 'half', 'values': {'gain.db': -1}}"},
        {"preset.apply", "{'name': 'half', 'preset': 'A'}"},
        {"task.install", "{'file': {'name': 'half', 'modules': [{'use': 'gain'}]}}"},
    };
    live_start(STEPPED);
    rtm_ok("install", "half.json");
    rtm_ok("preset", "save", "half", "A");
    Tab actor = tab_open();
    Tab witness = tab_open();
    assert_connected(&witness, true);
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) {
        tab_call(&actor, calls[i][0], calls[i][1]);
        assert_changed(&actor, false);
        assert_changed(&witness, true);
    }
    rtm_ok("set", "half", "gain.db=-2");
    assert_changed(&actor, true);
    tab_close(&actor);
    tab_close(&witness);
}

static void a_probe_ends_with_its_gear_or_its_task(void **state)
{
    (void)state;
    static const char params[] = "{'name': 'half', 'wire': 'in'}";
    DSPDevice *device = live_start(STEPPED);
    rtm_ok("install", "half.json");
    Tab tab = tab_open();
    tab_call(&tab, "probe.open", params);
    rtm_ok("gear", "hifi");
    assert_json_number(tab_await_news(&tab, "probe.ended"), "probe", 1);
    assert_json_number(tab_call(&tab, "probe.open", params), "rate", 32000);
    rtm_ok("install", "half.json", "--replace");
    assert_call(DSPStepFrames(device, 100));
    assert_json_number(tab_await_news(&tab, "probe.ended"), "probe", 2);
    tab_call(&tab, "probe.close", "{'probe': 2}");
    tab_close(&tab);
}

static int clients_count(DSPDevice *device)
{
    int count = 0;
    for (DSPClient *client = NULL; !DSPGetIndexedClient(device, (size_t)count, &client);)
        count++;
    return count;
}

static void with_no_page_it_leaves_the_daemon_alone(void **state)
{
    (void)state;
    DSPDevice *device = live_start(STEPPED);
    assert_int_equal(studio_ask("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\n").status, 200);
    assert_int_equal(clients_count(device), 1);
    Tab tab = tab_open();
    assert_connected(&tab, true);
    assert_int_equal(clients_count(device), 2);
    tab_close(&tab);
    for (int tries = 0; clients_count(device) > 1; tries++) {
        assert_true(tries < 6000);
        poll(NULL, 0, 10);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        studio_test(a_page_outlives_its_daemons),
        studio_test(the_socket_option_chooses_the_daemon),
        studio_test(status_keeps_coming_and_shows_a_fault),
        studio_test(a_replacement_that_faults_in_the_fade_is_refused),
        studio_test(the_fault_is_found_out_without_its_message),
        studio_test(a_page_is_told_only_of_the_changes_of_others),
        studio_test(a_probe_ends_with_its_gear_or_its_task),
        studio_test(with_no_page_it_leaves_the_daemon_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
