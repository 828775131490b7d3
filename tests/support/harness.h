/* Running rtm, and a daemon for it, in a scratch folder. */
#pragma once

#include "daemon.h"
#include "scratch.h"
#include "test.h"

#include <rtm/rtm.h>

#include <cJSON.h>

#define RTM_PROGRAM (BUILD_DIR "/clients/cli/rtm")
#define RTM_ARGV(...) ARGV(RTM_PROGRAM, __VA_ARGS__)

/* The folder starts with these task files: empty.json, half.json (a gain of -6 dB), and lag.json,
 * crash.json and echo.json, which use the modules beside these tests. */
int harness_setup(void **state);
int harness_teardown(void **state);
#define cli_test(TEST) cmocka_unit_test_setup_teardown(TEST, harness_setup, harness_teardown)

/* Runs a program and checks its exit status. The result lasts until the next call. */
const Process *expect_exit(int status, const char *const argv[]);

/* rtm must succeed, with nothing on stderr. Gives its stdout. */
#define rtm_ok(...) expect_quiet(RTM_ARGV(__VA_ARGS__))
const char *expect_quiet(const char *const argv[]);

/* rtm must succeed, and say `part` on stderr. */
#define rtm_warns(PART, ...) assert_contains(expect_exit(0, RTM_ARGV(__VA_ARGS__))->err.text, PART)

/* rtm must exit with `status` after one line on stderr that holds `part`. */
#define rtm_fails(STATUS, PART, ...) expect_error(STATUS, PART, RTM_ARGV(__VA_ARGS__))
void expect_error(int status, const char *part, const char *const argv[]);

/* rtm must print JSON, which lasts until the next such call. */
#define rtm_json(...) expect_json(RTM_ARGV(__VA_ARGS__))
const cJSON *expect_json(const char *const argv[]);

/* A line for sh, where "$0" is rtm. */
#define SHELL_ARGV(LINE) ARGV("sh", "-c", LINE, RTM_PROGRAM)

/* The value at a path such as "tasks.0.name", which must exist. */
const cJSON *json_at(const cJSON *value, const char *path);
#define assert_json_text(JSON, PATH, TEXT) \
    assert_string_equal(json_at(JSON, PATH)->valuestring, TEXT)
#define assert_json_number(JSON, PATH, NUMBER) \
    assert_true(json_at(JSON, PATH)->valuedouble == (NUMBER))

#define assert_call(CALL)                                  \
    do {                                                   \
        if (CALL)                                          \
            fail_test("%s: %s", #CALL, DSPGetLastError()); \
    } while (0)

/* The test's daemon, with a client that watches it. The teardown stops it if the test does not. */
DSPDevice *live_start(const char *const flags[]);
void live_stop(void);

/* Starts rtm, and waits until it has started a task on the daemon, whose clock is stepped. */
void live_launch(Process *process, const char *const argv[]);
