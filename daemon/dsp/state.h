/* What rtmd knows of each DSP, and of the pool that they make together. */
#pragma once

#include "base/child.h"
#include "costs_file.h"
#include "manager/draft.h"
#include "priority.h"

#include <wire/shared_state.h>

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

/* What is kept of a command until it is answered. */
typedef struct SentCommand {
    CommandKind kind;
    Draft *draft;
    Shard shard;     /* of that draft */
    uint32_t module; /* the handle of one whose data it copies, or 0 */
} SentCommand;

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
    struct Lane *lane; /* the frame clock's side of it */
    int shared_file, event_file;
    uv_poll_t event_poll;
    uv_timer_t timer; /* for a command's answer, or until the next start */

    DspState state;
    Child *child;
    ARRAY(SentCommand) sent; /* emptied when all have been answered */
    size_t answered;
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

typedef struct PoolListener {
    void *context;
    /* Every DSP is running, and has carried out every command. */
    void (*on_ready)(void *context);
    /* One is to be reset, and will answer no draft. If a draft's hook was the cause, `cause` says
     * how. */
    void (*on_lost)(void *context, const Draft *culprit, const char *cause);
    void (*on_fifo_passed)(void *context, uint32_t fifo);
    void (*on_faded)(void *context);
    void (*on_stepped)(void *context);
    /* One did not start, the first time. */
    void (*on_failed)(void *context, const Problem *problem);
} PoolListener;

struct Pool {
    uv_loop_t *loop;
    Manager *manager;
    struct Transport *transport;
    const Executable *program;
    PoolListener listener;

    Dsp dsps[MAX_DSPS];
    uint32_t count; /* of those that have been opened */
    uint64_t cue;   /* of the last commits, which is given once all have been taken */
    DSPError commit_result;
    uint64_t resets; /* of all DSPs */
    CostsFile costs_file;
};

#define EACH_DSP(DSP, POOL) \
    for (Dsp * (DSP) = (Dsp *)(POOL)->dsps; (DSP) < (POOL)->dsps + (POOL)->count; (DSP)++)

static inline bool pool_is_ready(const Pool *pool)
{
    EACH_DSP (dsp, pool)
        if (dsp->state != DSP_UP || dsp->sent.count > 0)
            return false;
    return true;
}
