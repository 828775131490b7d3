/* The service manager that may have started rtmd, by systemd's conventions. */
#pragma once

#include <wire/problem.h>

#include <sys/socket.h>
#include <sys/un.h>

typedef struct Supervisor {
    int socket; /* the listening socket that it passed, or -1 */
    struct sockaddr_un address;
    socklen_t address_size; /* 0 if it wants no news */
} Supervisor;

/* Takes its variables out of the environment, so that no child acts on them. Call it before any
 * descriptor is opened or thread started. */
bool supervisor_open(Supervisor *supervisor, Problem *problem);

/* `state` is "READY=1" or the like. */
void supervisor_tell(const Supervisor *supervisor, const char *state);
