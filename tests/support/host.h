/* An rtmd that a test starts in a way of its own, and what these tests ask of it. */
#pragma once

#include "daemon.h"
#include "fixture.h"

#define HOST_OPTIONS "--output", "null", "--channels", "1"

typedef struct Host {
    Process process;
    DSPDevice *device;
} Host;

/* Runs the command, which ends with HOST_OPTIONS, and signs in. */
Host host_start(const char *const argv[]);

/* Checks that it ends well. Its output is then complete, and lasts until the next call. */
const char *host_stop(Host *host);

/* The status's `hints` as JSON text, which lasts until the next call. */
const char *host_hints(const Host *host);

/* Kills the DSP, and waits until another is up. */
void host_reset_dsp(const Host *host);

/* Plays noise, and checks that every bit of it reaches the output. */
void assert_plays(const Host *host);

/* The number after `field` in /proc/PID/status, such as "VmLck:". */
long status_number(int process, const char *field);

/* The id of the process's thread with that name. */
int thread_named(int process, const char *name);

size_t count_in(const char *text, const char *part);

/* cmocka fixtures for an ordinary user with no rtprio and 8 MB of locked memory. Root becomes user
 * 65534 until the teardown. That user may be unable to reach the build, so the programs are copied:
 * run USER_RTMD, and USER_MOCK_RTKIT if it is built. */
int user_setup(void **state);
int user_teardown(void **state);
#define user_test(TEST) cmocka_unit_test_setup_teardown(TEST, user_setup, user_teardown)
#define USER_RTMD "daemon/rtmd"
#define USER_MOCK_RTKIT "./mock-rtkit"

/* Between root and that user. False if the tests were not started by root. */
bool user_become_root(void);
bool user_become_ordinary(void);
