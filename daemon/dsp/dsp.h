/* One DSP as rtmd drives it: keeping it in step with the manager, and bringing it back. */
#ifndef RTM_DAEMON_DSP_H
#define RTM_DAEMON_DSP_H

#include "base/child.h"
#include "clock/clock.h"
#include "manager/draft.h"
#include "priority.h"

typedef struct Pool Pool;

/* How long a module's hook may take. */
enum {
    DSP_HOOK_MS = 5000
};

typedef enum DspState {
    DSP_DOWN,       /* dying, or waiting to be started again */
    DSP_SETTING_UP, /* the modules' instances */
    DSP_LOADING,    /* memory, programs and the tasks' states */
    DSP_UP,
} DspState;

/* A command that has not been answered. */
typedef struct Pending {
    CommandKind kind;
    Draft *draft;
    Shard shard;     /* of that draft */
    uint32_t module; /* the handle of one whose data it copies, or 0 */
} Pending;

/* Averages over the last few windows, for each frame. */
typedef struct Load {
    uint64_t frames, busy_ns[LIST_COUNT]; /* the counters as last read */
    int64_t thread_ns;
    double used_ns[LIST_COUNT];
} Load;

typedef struct Dsp {
    Pool *pool;
    Manager *manager;
    uint32_t index;

    /* These last through resets. */
    SharedState *shared;
    int shared_file, event_file;
    uv_poll_t event_poll;
    uv_timer_t timer; /* for a command's answer, or until the next start */

    DspState state;
    Child *child;
    ARRAY(Pending) pending;
    size_t answered; /* of those */
    HelloReply hello;
    Drafts restoring;

    bool ever_up;
    const char *killed_for; /* why rtmd itself ended it, or NULL */
    bool hook_hung, frames_missed;
    uint64_t resets;
    unsigned unexplained_resets; /* in a row */
    uint64_t last_reset_ms;
    Load load;
    Priority priority;
} Dsp;

/* It starts zeroed. Close it whether or not it opens, once the frame clock has gone. */
bool dsp_open(Dsp *dsp, Pool *pool, uint32_t index, Problem *problem);
void dsp_close(Dsp *dsp);

/* ---- socket.c: commands and their answers ---- */

typedef struct Piece {
    const void *data;
    size_t bytes;
} Piece;

/* `pieces` ends with one that has no data. They wait for dsp_flush. */
void dsp_send(Dsp *dsp, Pending command, const Piece *pieces, int file);
void dsp_send_slot(Dsp *dsp, CommandKind kind, uint32_t slot);
void dsp_flush(Dsp *dsp);

/* Takes in the answers that have arrived. */
void dsp_receive(Dsp *dsp);

/* Has it run the hooks of those of the drafts' shards that are its own. */
void dsp_send_drafts(Dsp *dsp, Drafts *drafts);

/* ---- events.c: from the shared state to the manager ---- */

void dsp_collect_events(Dsp *dsp);

/* ---- blame.c: who brought it down ---- */

/* Stops the culprit of the DSP's end, and says whether one was found. */
bool dsp_settle_blame(Dsp *dsp, const char *cause);

/* It will not be set up again. */
void dsp_lose_module(Dsp *dsp, Module *module, const char *cause);

/* ---- recovery.c: starting it, and starting it again ---- */

void dsp_start(Dsp *dsp);

/* Kills it. `why` is static text, such as "it stopped answering". */
void dsp_reset(Dsp *dsp, const char *why);

#endif
