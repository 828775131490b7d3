/* An rtmd of the test's own, on the socket in its scratch folder, which is also $RTM_SOCKET. */
#pragma once

#include "process.h"

#define RTMD_PROGRAM (BUILD_DIR "/daemon/rtmd")

/* Starts it and waits until it listens. `flags` ends with NULL, or is NULL. The output is "null"
 * unless they name one. */
void daemon_start(Process *daemon, const char *const flags[]);

/* Sends SIGTERM, checks that it exits with 0, and frees it. */
void daemon_stop(Process *daemon);
