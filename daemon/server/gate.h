/* Who may be a client: the daemon's own user, and in system mode root and one group too. */
#ifndef RTM_DAEMON_GATE_H
#define RTM_DAEMON_GATE_H

#include <wire/problem.h>

#include <sys/types.h>

typedef struct Gate {
    const char *group_name; /* NULL: no group */
    gid_t group;
} Gate;

/* `group` is a name, a number or NULL, and outlives `gate`. */
bool gate_open(Gate *gate, const char *group, Problem *problem);

/* Gives the process at the other end of the connection, if it may come in. */
bool gate_check(const Gate *gate, int socket, pid_t *process, Problem *problem);

#endif
