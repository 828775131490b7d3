/* A watcher's side of what feedback.h describes. */
#ifndef RTM_DAEMON_WATCH_H
#define RTM_DAEMON_WATCH_H

#include "routes.h"

typedef struct Watch {
    const char *server;    /* its name, for the user */
    const char *pinned_to; /* what goes before a sink's name to make the PCM that plays to it */
    const char *rtmd_pid, *client_pid, *client_command;
    bool looped;
} Watch;

/* Takes the arguments, and has this process end with rtmd. False if rtmd is not its parent. */
bool watch_begin(Watch *watch, int argc, char **argv);

/* Tells rtmd if these routes hold a loop that is new, and clears them. */
void watch_judge(Watch *watch, Routes *routes);

/* Whether ALSA's configuration has this PCM play into the rtm plugin. NULL is allowed. */
bool watch_pcm_is_rtm(const char *name);

#endif
