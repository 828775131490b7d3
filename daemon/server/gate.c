#include "gate.h"

#include <grp.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

bool gate_open(Gate *gate, const char *group, Problem *problem)
{
    *gate = (Gate){.group_name = group};
    if (!group)
        return true;
    const struct group *named = getgrnam(group);
    char *end = NULL;
    unsigned long long number = strtoull(group, &end, 10);
    gate->group = named ? named->gr_gid : (gid_t)number;
    return named || (*group >= '0' && *group <= '9' && !*end && number < UINT32_MAX) ||
           problem_set(problem, kdspBadArgument,
                       "there is no group \"%.64s\"; make it, as systemd-sysusers does for rtm, or "
                       "name another with --group",
                       group);
}

/* The groups that the process had when it connected, which are also what the socket's mode is
 * checked against. */
static bool has_supplementary(int socket, gid_t group)
{
    socklen_t bytes = 0;
    getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, NULL, &bytes);
    gid_t *groups = bytes ? malloc(bytes) : NULL;
    bool found = false;
    if (groups && getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, groups, &bytes) == 0)
        for (size_t i = 0; i < bytes / sizeof *groups; i++)
            found |= groups[i] == group;
    free(groups);
    return found;
}

static bool is_allowed(const Gate *gate, int socket, const struct ucred *peer)
{
    return peer->uid == geteuid() ||
           (gate->group_name &&
            (peer->uid == 0 || peer->gid == gate->group || has_supplementary(socket, gate->group)));
}

bool gate_check(const Gate *gate, int socket, pid_t *process, Problem *problem)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
        is_allowed(gate, socket, &peer)) {
        *process = peer.pid;
        return true;
    }
    if (gate->group_name)
        return problem_set(problem, kdspNotOwner,
                           "this rtmd serves the group %.64s only; join it, and log in again",
                           gate->group_name);
    return problem_set(problem, kdspNotOwner,
                       "this rtmd serves user %u only; start one of your own", (unsigned)geteuid());
}
