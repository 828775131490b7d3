#include "daemon.h"

#include "scratch.h"
#include "test.h"

#include <signal.h>

enum {
    MAX_ARGUMENTS = 32,
};

void daemon_start(Process *daemon, const char *const flags[])
{
    const char *argv[MAX_ARGUMENTS] = {RTMD_PROGRAM, "--socket", scratch_path("socket")};
    size_t count = 3;
    bool has_output = false;
    for (; flags && *flags; flags++) {
        if (count + 3 >= MAX_ARGUMENTS)
            fail_test("too many flags for rtmd");
        has_output |= strcmp(*flags, "--output") == 0;
        argv[count++] = *flags;
    }
    if (!has_output) {
        argv[count++] = "--output";
        argv[count] = "null";
    }
    process_start(daemon, argv);
    process_await(daemon, "rtmd: listening on");
}

void daemon_stop(Process *daemon)
{
    int status = process_stop(daemon, SIGTERM);
    if (status != 0)
        fail_test("rtmd exited with %d: %s", status, daemon->err.text);
    process_free(daemon);
}
