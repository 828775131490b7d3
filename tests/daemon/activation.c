/* rtmd under a service manager: the socket that it is passed, and the news that it sends. */
#include "refusal.h"

#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* systemd-socket-activate becomes rtmd at the first connection, with only these variables. */
#define ACTIVATOR                                                                                  \
    "systemd-socket-activate", "-l", getenv("RTM_SOCKET"), "-E", "HOME", "-E", "RTM_SOCKET", "-E", \
        "XDG_CONFIG_DIRS", "-E", "DBUS_SYSTEM_BUS_ADDRESS"

static Process rtmd;

static void activator_start(const char *const argv[])
{
    process_start(&rtmd, argv);
    process_await(&rtmd, "Listening on");
}

static const char *proc_path(int process, const char *name)
{
    static char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", process, name);
    return path;
}

static void the_first_client_starts_it_and_the_socket_stays(void **state)
{
    (void)state;
    char listening[64] = "";
    activator_start(ARGV(ACTIVATOR, "-E", "NOTIFY_SOCKET=/nonexistent/notify", "--fdname", "rtm",
                         RTMD_PROGRAM, "--output", "null", "--socket", "unused"));
    int dsp = json_at(rtm_json("status", "--json"), "dsps.0.pid")->valueint;

    expect_exit(0, ARGV("grep", "-qz", "^HOME=", proc_path(dsp, "environ")));
    expect_exit(1, ARGV("grep", "-qzE", "^(LISTEN|NOTIFY)_", proc_path(dsp, "environ")));
    assert_true(readlink(proc_path(rtmd.pid, "fd/3"), listening, sizeof listening - 1) > 0);
    assert_null(strstr(expect_quiet(ARGV("ls", "-l", proc_path(dsp, "fd"))), listening));
    daemon_stop(&rtmd);
    assert_true(scratch_exists("socket"));
    assert_false(scratch_exists("unused"));
}

static void a_waiting_client_hears_why_it_could_not_start(void **state)
{
    (void)state;
    scratch_write("bad.json", "{\"rate\": 1}");
    activator_start(ARGV(ACTIVATOR, RTMD_PROGRAM, "--output", "null", "--config", "bad.json"));
    rtm_fails(1, "rtmd could not start: bad.json:1:10: rate", "status");
    assert_int_equal(process_finish(&rtmd), 2);
    process_free(&rtmd);

    activator_start(ARGV(ACTIVATOR, RTMD_PROGRAM, "--output", "file:missing/out.wav"));
    rtm_fails(1, "missing/out.wav", "status");
    assert_int_not_equal(process_finish(&rtmd), 0);
    process_free(&rtmd);
    assert_true(scratch_exists("socket"));
}

static void only_a_listening_socket_that_is_meant_for_it_is_taken(void **state)
{
    (void)state;
    rtmd_fails(
        2, "one listening Unix stream socket",
        ARGV("sh", "-c", "LISTEN_PID=$$ LISTEN_FDS=1 exec \"$0\" --output null 3<.", RTMD_PROGRAM));
    process_start(&rtmd,
                  ARGV("env", "LISTEN_PID=1", "LISTEN_FDS=1", RTMD_PROGRAM, "--output", "null"));
    process_await(&rtmd, "listening on");
    daemon_stop(&rtmd);
    assert_false(scratch_exists("socket"));
}

/* The test plays the manager here: it listens first, and stays another process than rtmd. */
static void later_clients_see_rtmd_and_not_the_manager(void **state)
{
    (void)state;
    struct sockaddr_un address = {AF_UNIX, "socket"};
    int listening = socket(AF_UNIX, SOCK_STREAM, 0);
    assert_int_equal(bind(listening, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(listen(listening, 1), 0);
    char line[128];
    snprintf(line, sizeof line, "LISTEN_PID=$$ LISTEN_FDS=1 exec \"$0\" --output null 3<&%d",
             listening);
    process_start(&rtmd, ARGV("bash", "-c", line, RTMD_PROGRAM));
    process_await(&rtmd, "listening on");

    struct ucred peer;
    int client = socket(AF_UNIX, SOCK_STREAM, 0);
    assert_int_equal(connect(client, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(getsockopt(client, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}),
                     0);
    assert_int_equal(peer.pid, rtmd.pid);
    daemon_stop(&rtmd);
    close(client);
    close(listening);
}

/* Reads datagrams up to one that holds `wanted`. No news for the manager may come before it. */
static void news_await(int news, const char *wanted)
{
    for (;;) {
        char text[2048] = "";
        assert_true(recv(news, text, sizeof text - 1, 0) > 0);
        if (strstr(text, wanted))
            return;
        assert_null(strstr(text, "=1"));
    }
}

/* Its standard error goes to the notify socket too, which puts the two in one order. */
static void assert_news_in_order(const char *name)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    socklen_t size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(name));
    snprintf(address.sun_path, sizeof address.sun_path, "%s", name);
    if (*name == '@')
        *address.sun_path = '\0';
    int news = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    int log = socket(AF_UNIX, SOCK_DGRAM, 0);
    assert_int_equal(bind(news, (struct sockaddr *)&address, size), 0);
    assert_int_equal(connect(log, (struct sockaddr *)&address, size), 0);
    setsockopt(news, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){60, 0}, sizeof(struct timeval));

    char line[128];
    snprintf(line, sizeof line, "NOTIFY_SOCKET=$1 exec \"$0\" --output null 2>&%d", log);
    process_start(&rtmd, ARGV("bash", "-c", line, RTMD_PROGRAM, name));
    news_await(news, "last was not restored");
    news_await(news, "READY=1");
    assert_json_text(rtm_json("status", "--json"), "tasks.0.state", "active");
    kill(rtmd.pid, SIGTERM);
    news_await(news, "STOPPING=1");
    assert_int_equal(process_finish(&rtmd), 0);
    process_free(&rtmd);
    close(news);
    close(log);
}

static void it_is_ready_only_once_kept_tasks_are_restored(void **state)
{
    (void)state;
    expect_quiet(ARGV("cp", BUILD_DIR "/modules/pass.so", "gone.so"));
    scratch_write("last.json", "{\"modules\": [{\"use\": \"./gone.so\"}]}");
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "half.json", "--keep");
    rtm_ok("install", "last.json", "--keep");
    live_stop();
    assert_int_equal(unlink("gone.so"), 0);

    char abstract[64];
    snprintf(abstract, sizeof abstract, "@%s", scratch_path("notify"));
    assert_news_in_order(abstract);
    assert_news_in_order(scratch_path("notify"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(the_first_client_starts_it_and_the_socket_stays),
        cli_test(a_waiting_client_hears_why_it_could_not_start),
        cli_test(only_a_listening_socket_that_is_meant_for_it_is_taken),
        cli_test(later_clients_see_rtmd_and_not_the_manager),
        cli_test(it_is_ready_only_once_kept_tasks_are_restored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
