/* Asking RealtimeKit, against a mock of it on a bus in the scratch folder. */
#include "support/host.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

#define UNANSWERED "has not yet answered"

static Process bus;
static Process mock;

static void mock_start(const char *highest, const char *limit_us, const char *answer)
{
    char config[512];
    snprintf(config, sizeof config,
             "<busconfig><listen>%s</listen><policy context='default'><allow own='*'/>"
             "<allow send_destination='*'/><allow receive_sender='*'/></policy></busconfig>",
             getenv("DBUS_SYSTEM_BUS_ADDRESS"));
    scratch_write("bus.conf", config);
    process_start(&bus, ARGV("dbus-daemon", "--config-file=bus.conf", "--print-address"));
    process_await(&bus, "unix:path=");
    process_start(&mock, ARGV(USER_MOCK_RTKIT, highest, limit_us, answer));
    process_await(&mock, "ready\n");
}

static int teardown(void **state)
{
    process_free(&mock);
    process_free(&bus);
    return user_teardown(state);
}

/* No message tells of the answer, so this asks until it is there. */
static bool is_granted(const Host *host)
{
    time_t deadline = time(NULL) + 60;
    while (strstr(host_hints(host), UNANSWERED))
        assert_true(time(NULL) < deadline);
    return device_info(host->device).realtime;
}

static void assert_granted(const Host *host, int clock_priority)
{
    char requests[128];
    assert_true(is_granted(host));
    assert_null(strstr(host_hints(host), "priority"));
    DSPDeviceInfo info = device_info(host->device);
    snprintf(requests, sizeof requests, "rtm-clock of %d at %d\nrtm-realtime of %d at %d\n",
             info.daemon_pid, clock_priority, info.pid, clock_priority - 1);
    process_await(&mock, requests);
    assert_int_equal(sched_getscheduler(thread_named(info.pid, "rtm-timeshare")), SCHED_OTHER);
}

static void assert_refused(const char *why)
{
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    assert_false(is_granted(&host));
    assert_contains(host_hints(&host), why);
    assert_plays(&host);
    assert_contains(host_stop(&host), why);
}

static void its_highest_priority_and_its_limit_are_respected(void **state)
{
    (void)state;
    mock_start("12", "150000", "grant");
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    assert_granted(&host, 12);
    assert_plays(&host);
    assert_null(strstr(host_stop(&host), "priority"));
}

static void no_more_is_asked_than_of_the_kernel(void **state)
{
    (void)state;
    mock_start("90", "200000", "grant");
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    assert_granted(&host, 41);
    host_stop(&host);
}

static void a_refusal_becomes_a_hint(void **state)
{
    (void)state;
    mock_start("20", "200000", "refuse");
    assert_refused("the mock says no");
}

static void one_priority_is_too_few(void **state)
{
    (void)state;
    mock_start("1", "200000", "grant");
    assert_refused("fewer than two priorities");
}

static void a_limit_that_a_frame_could_reach_is_declined(void **state)
{
    (void)state;
    mock_start("20", "6000", "grant");
    assert_refused("too short for frames this long");
}

static void sound_returns_after_a_reset_before_the_answer_does(void **state)
{
    (void)state;
    mock_start("20", "200000", "grant");
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    assert_granted(&host, 20);
    process_pause(&bus);
    host_reset_dsp(&host);
    assert_plays(&host);
    assert_contains(host_hints(&host), UNANSWERED);
    assert_false(device_info(host.device).realtime);
    kill(bus.pid, SIGCONT);
    assert_granted(&host, 20);
    host_stop(&host);
}

static void a_stuck_bus_holds_up_neither_starting_nor_stopping(void **state)
{
    (void)state;
    mock_start("20", "200000", "grant");
    process_pause(&bus);
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    assert_plays(&host);
    assert_contains(host_hints(&host), UNANSWERED);
    host_stop(&host);
}

#define rtkit_test(TEST) cmocka_unit_test_setup_teardown(TEST, user_setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        rtkit_test(its_highest_priority_and_its_limit_are_respected),
        rtkit_test(no_more_is_asked_than_of_the_kernel),
        rtkit_test(a_refusal_becomes_a_hint),
        rtkit_test(one_priority_is_too_few),
        rtkit_test(a_limit_that_a_frame_could_reach_is_declined),
        rtkit_test(sound_returns_after_a_reset_before_the_answer_does),
        rtkit_test(a_stuck_bus_holds_up_neither_starting_nor_stopping),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
