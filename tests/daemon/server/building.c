/* Task files that rtmd builds: how much work that takes, and who waits for it. */
#include "support/harness.h"
#include "support/wire.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* It warns each time that it is set up. */
#define ECHO BUILD_DIR "/tests/fixtures/echo_settings.so"

static size_t count_in(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static struct sockaddr_un address_of(const char *path)
{
    struct sockaddr_un address = {AF_UNIX, ""};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    return address;
}

/* Passes bytes both ways until either side hangs up, and counts the client's lines. */
static size_t relay(int client, int daemon)
{
    size_t lines = 0;
    struct pollfd sides[] = {{client, POLLIN, 0}, {daemon, POLLIN, 0}};
    while (poll(sides, 2, 60000) > 0) {
        char data[4096] = "";
        bool from_client = sides[0].revents;
        ssize_t bytes = read(from_client ? client : daemon, data, sizeof data - 1);
        if (bytes <= 0)
            break;
        wire_send(from_client ? daemon : client, data, (size_t)bytes);
        lines += from_client ? count_in(data, "\n") : 0;
    }
    return lines;
}

static void installing_takes_a_handful_of_requests(void **state)
{
    (void)state;
    Process install;
    live_start(ARGV("--clock", "stepped"));
    struct sockaddr_un real = address_of(getenv("RTM_SOCKET"));
    struct sockaddr_un ours = address_of(scratch_path("relay"));
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    int daemon = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&ours, sizeof ours) || listen(listener, 1),
                     0);
    assert_int_equal(connect(daemon, (struct sockaddr *)&real, sizeof real), 0);

    scratch_write("two.json", "{\"modules\": [{\"use\": \"gain\"}, {\"use\": \"" ECHO "\"}]}");
    process_start(&install, ARGV("sh", "-c", "RTM_SOCKET=$PWD/relay exec \"$0\" install two.json",
                                 RTM_PROGRAM));
    int client = accept(listener, NULL, NULL);
    size_t requests = relay(client, daemon);
    close(client);
    close(daemon);
    close(listener);
    assert_int_equal(process_finish(&install), 0);
    assert_in_range(requests, 1, 5);
    assert_int_equal(count_in(install.err.text, "rate="), 1);
    process_free(&install);
}

/* The tone learns its channels only once the mixer after it is set up. */
static void only_a_module_whose_channels_change_is_set_up_again(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped"));
    scratch_write("late.json",
                  "{\"modules\": [{\"use\": \"tone\"}, {\"use\": \"gain\"}, {\"use\": \"mixer\", "
                  "\"set\": {\"outputs\": 5}},"
                  "{\"use\": \"" ECHO "\", \"id\": \"echo\"}], \"wires\": [[\"tone\", \"gain\"],"
                  "[\"in\", \"mixer\"], [\"mixer\", \"gain\"], [\"gain[0]\", \"echo\"], [\"echo\", "
                  "\"out\"]]}");
    const Process *install = expect_exit(0, RTM_ARGV("install", "late.json"));
    assert_int_equal(count_in(install->err.text, "rate="), 1);
    const cJSON *modules = json_at(rtm_json("status", "--json"), "tasks.0.parts.0.modules");
    assert_json_text(modules, "0.id", "tone");
    assert_json_number(modules, "0.channels", 5);
}

static void a_change_need_not_wait_for_all_of_a_build(void **state)
{
    (void)state;
    static const char launch[] =
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"task.launch\",\"params\":{\"text\":\"{"
        "\\\"modules\\\":["
        "{\\\"use\\\":\\\"" ECHO "\\\"},{\\\"use\\\":\\\"" ECHO "\\\"}]}\"}}\n";
    static const char mute[] =
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"sound.set\",\"params\":{\"mute\":true}}\n";
    live_start(ARGV("--clock", "stepped"));
    int builder = wire_connect();
    int muter = wire_connect();
    int onlooker = wire_connect();
    wire_call(builder, "client.watch", "{\"watch\":true}");
    pid_t dsp = (pid_t)json_at(rtm_json("status", "--json"), "dsps.0.pid")->valuedouble;

    /* The build stands still at its first module until rtmd has read the other request. */
    kill(dsp, SIGSTOP);
    wire_send(builder, launch, strlen(launch));
    while (strstr(wire_call(onlooker, "task.find", "{\"name\":\"task\"}"), "\"error\""))
        continue;
    wire_send(muter, mute, strlen(mute));
    for (int i = 0; i < 3; i++)
        wire_call(onlooker, "sound.get", "{}");
    kill(dsp, SIGCONT);

    size_t set_up = 0;
    for (const char *line; *(line = wire_line(builder)) && !strstr(line, "\"volume\"");)
        set_up += count_in(line, "rate=");
    assert_int_equal(set_up, 1);
    close(builder);
    close(muter);
    close(onlooker);
}

static void a_client_that_goes_in_mid_build_replaces_nothing(void **state)
{
    (void)state;
    char launch[256];
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "half.json");
    int leaver = wire_connect();
    int onlooker = wire_connect();
    long client = wire_number(wire_call(leaver, "client.open", "{\"protocol\":1}"), "client");
    long old = wire_number(wire_call(onlooker, "task.find", "{\"name\":\"half\"}"), "task");
    pid_t dsp = (pid_t)json_at(rtm_json("status", "--json"), "dsps.0.pid")->valuedouble;
    snprintf(
        launch, sizeof launch,
        "{\"jsonrpc\":\"2.0\",\"id\":2,\"method\":\"task.launch\",\"params\":{\"replaces\":%ld,"
        "\"text\":\"{\\\"modules\\\":[{\\\"use\\\":\\\"gain\\\"}]}\"}}\n",
        old);

    kill(dsp, SIGSTOP);
    wire_send(leaver, launch, strlen(launch));
    while (strstr(wire_call(onlooker, "task.find", "{\"name\":\"task\"}"), "\"error\""))
        continue;
    close(leaver);
    for (int i = 0; i < 3; i++)
        wire_call(onlooker, "sound.get", "{}");
    kill(dsp, SIGCONT);

    while (!strstr(wire_call(onlooker, "client.info", "{\"client\":%ld}", client), "\"error\""))
        continue;
    const cJSON *tasks = json_at(rtm_json("status", "--json"), "tasks");
    assert_int_equal(cJSON_GetArraySize(tasks), 1);
    assert_json_number(tasks, "0.task", (double)old);
    close(onlooker);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(installing_takes_a_handful_of_requests),
        cli_test(only_a_module_whose_channels_change_is_set_up_again),
        cli_test(a_change_need_not_wait_for_all_of_a_build),
        cli_test(a_client_that_goes_in_mid_build_replaces_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
