/* Notices when a sound server plays rtmd's output into rtmd.
 *
 * Only the server knows its routes, and it may be waiting for rtmd at any time, so a watcher
 * process does the asking. A watcher's arguments are the pid of rtmd, and the pid and command of
 * the client that it was started for. For each loop that is made it writes one line to descriptor
 * 3: the cause and the remedy. */
#pragma once

#include "base/child.h"
#include "device/sound.h"

enum {
    FEEDBACK_SERVER_KINDS = 3
};

typedef struct Watcher {
    const struct Feedback *feedback;
    const char *output;
    Child *child; /* NULL while it is not running */
    int client_pid;
} Watcher;

/* Fill in all but the watchers, which start zeroed. */
typedef struct Feedback {
    uv_loop_t *loop;
    void (*on_feedback)(void *context, const char *text);
    void *context;
    Watcher watchers[FEEDBACK_SERVER_KINDS];
} Feedback;

/* Starts a watcher if this client is a sound server, and rtmd's output may be one too. It outlasts
 * the connection, since a server lets go of a sink that is silent. */
void feedback_note_client(Feedback *feedback, const Sound *sound, int pid);
void feedback_close(Feedback *feedback);
