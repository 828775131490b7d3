/* The protocol, spoken by hand, well and badly. */
#include "support/fixture.h"
#include "support/wire.h"

#include <sys/socket.h>
#include <unistd.h>

#define CALL(REST) "{\"jsonrpc\":\"2.0\",\"id\":7," REST "}"
#define NEST8 "[[[[[[[["

static void a_script_can_build_and_run_a_task(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPFIFO *tap = tap_start(device).out;
    int script = wire_connect();
    long mix = wire_number(wire_call(script, "sound.get", "{}"), "output");
    long task = wire_number(wire_call(script, "task.new", "{\"name\":\"beep\"}"), "task");
    long tone = wire_number(
        wire_call(script, "module.load",
                  "{\"task\":%ld,\"use\":\"tone\",\"set\":{\"freq\":12000,\"db\":0}}", task),
        "module");
    long out = wire_number(
        wire_call(script, "section.find", "{\"module\":%ld,\"name\":\"out\"}", tone), "section");
    assert_contains(wire_call(script, "section.connect", "{\"from\":%ld,\"to\":%ld}", out, mix),
                    "\"result\":{}");
    assert_contains(wire_call(script, "task.insert", "{\"task\":%ld,\"at\":\"play\"}", task),
                    "\"result\":{}");
    assert_contains(wire_call(script, "task.start", "{\"task\":%ld}", task), "\"result\":{}");
    assert_contains(wire_call(script, "device.step", "{\"frames\":1}"), "\"result\":{}");
    assert_fifo_gives(tap, (float[]){0, 1}, 2);

    /* It goes without a word, and its task goes too. */
    ok(DSPWatchMessages(device, true));
    close(script);
    assert_contains(inbox_await(device, kdspTaskRemovedMessage)->text, "beep");
}

static void each_malformed_request_gets_its_error(void **state)
{
    (void)state;
    static const struct {
        const char *line;
        long code;
        const char *text;
    } cases[] = {
        {"hello", -32700, "byte 1"},
        {CALL("\"method\":\"status\"") " x", -32700, "not valid JSON"},
        {CALL("\"method\":\"\xff\""), -32700, "UTF-8"},
        {CALL("\"method\":\"status\\u0000x\""), -32700, "u0000"},
        {CALL("\"method\":\"status\\uzzzz\""), -32700, "four hexadecimal digits"},
        {CALL("\"method\":\"\\\\u0000\""), -32601, "no method"},
        {"[]", -32600, "one JSON object"},
        {"{\"id\":7,\"method\":\"status\"}", -32600, "jsonrpc"},
        {"{\"jsonrpc\":\"2.0\",\"id\":{},\"method\":\"status\"}", -32600, "id"},
        {CALL("\"method\":\"status\",\"method\":\"status\""), -32600, "twice"},
        {CALL("\"method\":\"Status\""), -32601, "Status"},
        {CALL("\"method\":\"status\",\"params\":[]"), -32602, "object"},
        {CALL("\"method\":\"task.new\""), -32602, "name"},
        {CALL("\"method\":\"task.new\",\"params\":{\"name\":1}"), -32602, "a string"},
        {CALL("\"method\":\"task.new\",\"params\":{\"Name\":\"a\"}"), -32602, "Name"},
        {CALL("\"method\":\"task.info\",\"params\":{\"task\":1.5}"), kdspBadArgument, "whole"},
        {CALL("\"method\":\"task.info\",\"params\":{\"task\":1e999}"), kdspBadArgument, "inf"},
        {CALL("\"method\":\"task.info\",\"params\":{\"task\":999}"), kdspBadHandle, "999"},
        {CALL("\"method\":\"client.open\",\"params\":{\"protocol\":2}"), kdspProtocolError,
         "upgrade"},
        {CALL("\"method\":\"fifo.new\",\"params\":{\"bytes\":1e12}"), kdspLimitReached, "MiB"},
        {CALL("\"method\":\"status\",\"params\":" NEST8 NEST8 NEST8 NEST8), kdspLimitReached,
         "32 deep"},
    };
    mono_device();
    int script = wire_connect();
    for (size_t i = 0; i < COUNT(cases); i++) {
        wire_send(script, cases[i].line, strlen(cases[i].line));
        wire_send(script, "\r\n\n", 3);
        const char *answer = wire_line(script);
        assert_contains(answer, cases[i].text);
        assert_int_equal(wire_number(answer, "code"), cases[i].code);
    }
    assert_int_equal(wire_number(wire_call(script, "status", "{}"), "rate"), 48000);
    close(script);
}

static void an_endless_line_is_refused_and_passed_over(void **state)
{
    (void)state;
    static char spaces[1 << 20];
    memset(spaces, ' ', sizeof spaces);
    mono_device();
    int script = wire_connect();
    for (int i = 0; i < 17; i++)
        wire_send(script, spaces, sizeof spaces);
    assert_contains(wire_line(script), "16 MiB");
    wire_send(script, "rest\n", 5);
    assert_int_equal(wire_number(wire_call(script, "status", "{}"), "rate"), 48000);
    close(script);
}

static void piped_requests_are_answered_in_order(void **state)
{
    (void)state;
    static const char lines[] =
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"device.step\",\"params\":{\"frames\":5000}}\n"
        "{\"jsonrpc\":\"2.0\",\"method\":\"device.step\",\"params\":{\"frames\":1}}\n"
        "{\"jsonrpc\":\"2.0\",\"id\":\"two\",\"method\":\"device.info\"}\n";
    mono_device();
    int script = wire_connect();
    wire_send(script, lines, sizeof lines - 1);
    shutdown(script, SHUT_WR);
    assert_string_equal(wire_line(script), "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":{}}");
    const char *answer = wire_line(script);
    assert_contains(answer, "\"id\":\"two\"");
    assert_int_equal(wire_number(answer, "frames"), 5001);
    assert_string_equal(wire_line(script), "");
    close(script);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(a_script_can_build_and_run_a_task),
        api_test(each_malformed_request_gets_its_error),
        api_test(an_endless_line_is_refused_and_passed_over),
        api_test(piped_requests_are_answered_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
