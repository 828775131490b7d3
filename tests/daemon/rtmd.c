/* rtmd as a program: its socket, its end, and clients that make mistakes. */
#include "support/clip.h"
#include "support/harness.h"

#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

static void a_stale_socket_is_replaced(void **state)
{
    (void)state;
    Process killed;
    daemon_start(&killed, NULL);
    assert_int_equal(process_stop(&killed, SIGKILL), 128 + SIGKILL);
    process_free(&killed);
    assert_true(scratch_exists("socket"));
    rtm_fails(1, "rtmd", "status");
    live_start(NULL);
    rtm_ok("status");
}

static void a_live_socket_is_refused(void **state)
{
    (void)state;
    live_start(ARGV("--rate", "32000"));
    const Process *second = expect_exit(1, ARGV(RTMD_PROGRAM, "--output", "null"));
    assert_contains(second->err.text, scratch_path("socket"));
    assert_json_number(rtm_json("status", "--json"), "rate", 32000);
}

static void sigterm_completes_the_file_and_removes_the_socket(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--output", "file:live.wav"));
    assert_call(DSPStepFrames(device, 1001));
    live_stop();
    Clip clip = clip_read("live.wav");
    assert_int_equal(clip.length, 1001 * 240);
    assert_int_equal(clip.format & SF_FORMAT_SUBMASK, SF_FORMAT_FLOAT);
    clip_free(&clip);
    assert_false(scratch_exists("socket"));
}

static void closed_standard_streams_do_no_harm(void **state)
{
    (void)state;
    Process daemon;
    process_start(&daemon, ARGV("sh", "-c", "exec \"$0\" --clock stepped --output null <&- >&-",
                                RTMD_PROGRAM));
    process_await(&daemon, "listening");
    rtm_ok("status");
    daemon_stop(&daemon);
}

static void assert_answered(FILE *stream, const char *request, const char *part)
{
    char line[4096];
    assert_int_equal(write(fileno(stream), request, strlen(request)), strlen(request));
    assert_non_null(fgets(line, sizeof line, stream));
    assert_contains(line, part);
}

static FILE *socket_connect(void)
{
    struct sockaddr_un address = {AF_UNIX, "socket"};
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!stream || connect(descriptor, (struct sockaddr *)&address, sizeof address) != 0)
        fail_test("cannot connect to rtmd");
    return stream;
}

static void the_daemon_plays_on_through_bad_input(void **state)
{
    (void)state;
    Process player;
    noise_write("in.wav", 2, 4800, WAV_FLOAT);
    scratch_write("bad.json", "{\"modules\": [{\"use\": \"gain\", \"set\": {\"db\": 99}}]}");
    DSPDevice *device = live_start(ARGV("--clock", "stepped", "--output", "file:live.wav"));
    live_launch(&player, RTM_ARGV("play", "in.wav"));
    assert_call(DSPStepFrames(device, 10));

    FILE *stream = socket_connect();
    assert_answered(stream, "", "greeting");
    assert_answered(stream, "{\"jsonrpc\": \n", "-32700");
    assert_answered(stream, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"dance\"}\n", "-32601");
    fclose(stream);
    rtm_fails(2, "bad.json:1:38: modules[0].set.db: 99", "install", "bad.json");

    assert_call(DSPStepFrames(device, 20));
    assert_int_equal(process_finish(&player), 0);
    process_free(&player);
    live_stop();
    Clip heard = clip_read("live.wav");
    Clip wanted = clip_read("in.wav");
    clip_trim(&heard);
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

/* rtmd is stopped for longer than a hook may take, just before the DSP answers. */
static void a_stall_of_its_own_is_not_blamed_on_the_dsp(void **state)
{
    (void)state;
    static const char set[] = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"task.set\",\"params\":"
                              "{\"task\":%.0f,\"values\":{\"gain.db\":-3}}}\n";
    char line[4096];
    Process daemon;
    daemon_start(&daemon, ARGV("--clock", "stepped"));
    rtm_ok("install", "half.json");
    const cJSON *status = rtm_json("status", "--json");
    pid_t dsp = json_at(status, "dsps.0.pid")->valueint;
    FILE *stream = socket_connect();
    assert_non_null(fgets(line, sizeof line, stream));

    assert_int_equal(kill(dsp, SIGSTOP), 0);
    dprintf(fileno(stream), set, json_at(status, "tasks.0.task")->valuedouble);
    /* By the time that it answers another client, rtmd has passed the request on. */
    FILE *other = socket_connect();
    assert_non_null(fgets(line, sizeof line, other));
    assert_answered(other, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"sound.get\"}\n",
                    "\"result\"");
    process_pause(&daemon);
    assert_int_equal(kill(dsp, SIGCONT), 0);
    nanosleep(&(struct timespec){5, 100000000}, NULL);
    assert_int_equal(kill(daemon.pid, SIGCONT), 0);

    assert_non_null(fgets(line, sizeof line, stream));
    assert_contains(line, "\"result\"");
    assert_json_number(rtm_json("status", "--json"), "dsps.0.resets", 0);
    fclose(other);
    fclose(stream);
    daemon_stop(&daemon);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(a_stale_socket_is_replaced),
        cli_test(a_live_socket_is_refused),
        cli_test(sigterm_completes_the_file_and_removes_the_socket),
        cli_test(closed_standard_streams_do_no_harm),
        cli_test(the_daemon_plays_on_through_bad_input),
        cli_test(a_stall_of_its_own_is_not_blamed_on_the_dsp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
