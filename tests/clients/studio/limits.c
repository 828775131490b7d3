/* Malformed calls, the stated limits, and pages that do not keep up. */
#include "tab.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define HARMLESS_CALL "{\"id\": 1, \"method\": \"probe.close\", \"params\": {\"probe\": 1}}"

enum {
    MOST_CALL_BYTES = 12 << 20,
    TOO_BIG = 1009, /* the status of a closing frame */
};

static void assert_not_understood(Tab *tab, const char *part)
{
    const cJSON *answer = tab_await_answer(tab);
    assert_json_text(answer, "error.name", "kdspProtocolError");
    assert_contains(json_at(answer, "error.message")->valuestring, part);
}

static void a_malformed_call_is_told_why(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "expected JSON, but found the end of the text"},
        {"{'id': 1", "but found the end of the text"},
        {"[1, 2]", "a call must be"},
        {"{'method': 'modules.list', 'params': {}}", "a call must be"},
        {"{'id': 1, 'method': 7, 'params': {}}", "a call must be"},
        {"{'id': 1, 'method': 'modules.list', 'params': []}", "a call must be"},
        {"{'id': 1, 'id': 2}", "id: this key is repeated"},
        {"{'id': 1e999}", "too large"},
    };
    Tab tab = tab_open();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tab_send_json(&tab, cases[i][0]);
        assert_not_understood(&tab, cases[i][1]);
    }
    static char nested[100000];
    memset(nested, '[', sizeof nested);
    tab_send_frame(&tab, FRAME_TEXT, nested, sizeof nested);
    assert_not_understood(&tab, "nested at most");
    tab_send_frame(&tab, FRAME_TEXT, HARMLESS_CALL, sizeof HARMLESS_CALL);
    assert_not_understood(&tab, "NUL");
    tab_send_frame(&tab, FRAME_BINARY, HARMLESS_CALL, strlen(HARMLESS_CALL));
    assert_not_understood(&tab, "not binary");

    tab_refused(&tab, "client.close", "{}", "kdspProtocolError", "no method \"client.close\"");
    tab_refused(&tab, "task.get", "{}", "kdspBadArgument", "task.get: \"name\" is missing");
    tab_refused(&tab, "task.get", "{'name': ''}", "kdspBadArgument", "not empty");
    tab_refused(&tab, "task.keep", "{'name': 'a', 'keep': 1}", "kdspBadArgument", "true or false");
    tab_refused(&tab, "task.get", "{'name': 'a', 'nmae': 1}", "kdspBadArgument",
                "\"nmae\" is not known");
    tab_call(&tab, "probe.close", "{'probe': -1.5}");
    tab_close(&tab);
}

static void the_largest_call_is_taken_in_fragments(void **state)
{
    (void)state;
    char *spaces = malloc(MOST_CALL_BYTES);
    memset(spaces, ' ', MOST_CALL_BYTES);
    Tab tab = tab_open();
    tab_send_frame(&tab, FRAME_TEXT - FRAME_FINAL, spaces, MOST_CALL_BYTES - strlen(HARMLESS_CALL));
    tab_send_frame(&tab, FRAME_FINAL, HARMLESS_CALL, strlen(HARMLESS_CALL));
    assert_json(tab_await_answer(&tab), "{'id': 1, 'result': {}}");

    tab_send_frame(&tab, FRAME_TEXT - FRAME_FINAL, spaces, MOST_CALL_BYTES);
    tab_send_frame(&tab, FRAME_FINAL, spaces, 1);
    assert_int_equal(tab_await_close(&tab), TOO_BIG);
    tab_close(&tab);
    free(spaces);
}

static void a_larger_one_is_refused_before_it_has_come(void **state)
{
    (void)state;
    static char start[128 << 10];
    memset(start, ' ', sizeof start);
    Tab other = tab_open();
    Tab tab = tab_open();
    tab_send_header(&tab, FRAME_TEXT, MOST_CALL_BYTES + 1);
    send(tab.connection, start, sizeof start, MSG_NOSIGNAL);
    assert_int_equal(tab_await_close(&tab), TOO_BIG);
    tab_call(&other, "probe.close", "{'probe': 1}");
    tab_close(&tab);
    tab_close(&other);
}

static void pages_are_limited_until_one_closes(void **state)
{
    (void)state;
    Tab tabs[16];
    for (size_t i = 0; i < 16; i++)
        tabs[i] = tab_open();
    assert_int_equal(studio_ask(SOCKET_REQUEST).status, 503);
    for (size_t i = 0; i < 16; i++)
        tab_close(&tabs[i]);
    /* Their threads take a moment to end. */
    for (int tries = 0; studio_ask(SOCKET_REQUEST).status != 101; tries++) {
        assert_true(tries < 6000);
        poll(NULL, 0, 10);
    }
}

static void connections_past_the_limit_wait_their_turn(void **state)
{
    (void)state;
    int idle[80];
    Tab tab = tab_open();
    for (size_t i = 0; i < 80; i++)
        idle[i] = studio_connect();
    tab_call(&tab, "probe.close", "{'probe': 1}");
    for (size_t i = 0; i < 79; i++)
        close(idle[i]);
    assert_int_equal(connection_ask(idle[79], "GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\n").status,
                     200);
    close(idle[79]);
    tab_close(&tab);
}

static void probes_are_limited_until_one_closes(void **state)
{
    (void)state;
    static const char params[] = "{'name': 'half', 'wire': 'gain'}";
    live_start(STEPPED);
    rtm_ok("install", "half.json");
    Tab tab = tab_open();
    for (int i = 1; i <= 8; i++)
        assert_json_number(tab_call(&tab, "probe.open", params), "probe", i);
    tab_refused(&tab, "probe.open", params, "kdspLimitReached", "8 probes");
    tab_call(&tab, "probe.close", "{'probe': 3}");
    assert_json_number(tab_call(&tab, "probe.open", params), "probe", 9);
    tab_close(&tab);
}

static void a_page_that_does_not_read_loses_sound_and_harms_no_other(void **state)
{
    (void)state;
    const size_t rounds = 40;
    const size_t round_samples = 100 * 240 * 2;
    DSPDevice *device = live_start(STEPPED);
    rtm_ok("install", "half.json");
    Tab deaf = tab_open();
    Tab keen = tab_open();
    tab_call(&deaf, "probe.open", "{'name': 'half', 'wire': 'gain'}");
    tab_call(&keen, "probe.open", "{'name': 'half', 'wire': 'gain'}");
    for (size_t round = 1; round <= rounds; round++) {
        assert_call(DSPStepFrames(device, 100));
        tab_await_samples(&keen, round * round_samples);
    }
    rtm_ok("remove", "half");
    tab_await_news(&deaf, "probe.ended");
    assert_in_range(deaf.sample_count, round_samples, rounds * round_samples / 2);
    assert_int_equal(deaf.sample_count % (240 * 2), 0);
    tab_close(&deaf);
    tab_close(&keen);
}

/* A stall of the machine can end the flood early, but cannot fail the test. */
static void a_page_that_does_not_read_is_not_read_and_loses_no_answer(void **state)
{
    (void)state;
    char params[300];
    snprintf(params, sizeof params, "{'%0200d': 1}", 0);
    Tab tab = tab_open();
    setsockopt(tab.connection, SOL_SOCKET, SO_SNDBUF, &(int){64 << 10}, sizeof(int));
    while (poll(&(struct pollfd){tab.connection, POLLOUT, 0}, 1, 300) > 0)
        assert_true(tab_send(&tab, "task.get", params) < 100000);
    for (int id = 1; id <= tab.last_id; id++)
        assert_json_number(tab_await_answer(&tab), "id", id);
    tab_close(&tab);
}

/* The private daemon does not start until the test lets it. */
static void a_slider_does_not_wait_for_a_check(void **state)
{
    (void)state;
    char script[512];
    snprintf(script, sizeof script, "#!/bin/sh\nread -r _ <gate\nexec '%s' \"$@\"\n", RTMD_PROGRAM);
    scratch_write("slow-rtmd", script);
    assert_int_equal(chmod("slow-rtmd", S_IRWXU) | mkfifo("gate", S_IRWXU), 0);
    int gate = open("gate", O_RDWR | O_CLOEXEC);
    studio_stop(&studio);
    studio_start(&studio, ARGV("env", "RTM_DAEMON=./slow-rtmd", RTM_PROGRAM, "studio"));
    live_start(STEPPED);
    rtm_ok("install", "half.json");

    Tab tab = tab_open();
    int check = tab_send(&tab, "file.check", "{'file': {'modules': []}}");
    tab_call(&tab, "task.set", "{'name': 'half', 'values': {'gain.db': -1}}");
    assert_int_equal(write(gate, "\n", 1), 1);
    const cJSON *answer = tab_await_answer(&tab);
    assert_json_number(answer, "id", check);
    assert_json_number(answer, "result.latency", 0);
    close(gate);
    tab_close(&tab);
}

static void a_frozen_daemon_does_not_freeze_the_server(void **state)
{
    (void)state;
    Process daemon;
    daemon_start(&daemon, STEPPED);
    rtm_ok("install", "half.json");
    Tab tab = tab_open();
    tab_await_news(&tab, "status");
    process_pause(&daemon);
    /* More than may wait, so that the server has to stop reading and go on again. */
    for (int i = 0; i < 200; i++)
        tab_send(&tab, "task.set", "{'name': 'half', 'values': {'gain.db': -1}}");
    assert_int_equal(studio_ask("GET /TOKEN/ HTTP/1.1\r\nHost: HOST\r\n").status, 200);
    kill(daemon.pid, SIGCONT);
    for (int id = 1; id <= 200; id++)
        assert_json_number(tab_await_answer(&tab), "id", id);
    tab_close(&tab);
    daemon_stop(&daemon);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        studio_test(a_malformed_call_is_told_why),
        studio_test(the_largest_call_is_taken_in_fragments),
        studio_test(a_larger_one_is_refused_before_it_has_come),
        studio_test(pages_are_limited_until_one_closes),
        studio_test(connections_past_the_limit_wait_their_turn),
        studio_test(probes_are_limited_until_one_closes),
        studio_test(a_page_that_does_not_read_loses_sound_and_harms_no_other),
        studio_test(a_page_that_does_not_read_is_not_read_and_loses_no_answer),
        studio_test(a_slider_does_not_wait_for_a_check),
        studio_test(a_frozen_daemon_does_not_freeze_the_server),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
