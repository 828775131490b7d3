/* The DSP as rtmd drives it: keeping it in step with the manager, and bringing it back. */
#ifndef RTM_DAEMON_DSP_H
#define RTM_DAEMON_DSP_H

#include "child.h"
#include "errand.h"
#include "manager/draft.h"
#include "preferences_file.h"
#include "priority.h"
#include "sound/clock.h"

/* How long a module's hook may take. */
enum {
    DSP_HOOK_MS = 5000
};

typedef struct DspListener {
    void *context;
    /* It is running, and has carried out every command. */
    void (*on_ready)(void *context);
    /* It is to be reset, and will answer no draft. If a draft's hook was the cause, `cause` says
     * how. */
    void (*on_lost)(void *context, const Draft *culprit, const char *cause);
    void (*on_fifo_passed)(void *context, uint32_t fifo);
    void (*on_faded)(void *context);
    void (*on_stepped)(void *context);
    /* It did not start, the first time. */
    void (*on_failed)(void *context, const Problem *problem);
} DspListener;

typedef enum DspState {
    DSP_DOWN,       /* dying, or waiting to be started again */
    DSP_SETTING_UP, /* the modules' instances */
    DSP_LOADING,    /* memory, programs and the tasks' states */
    DSP_UP,
} DspState;

/* A command that has not been answered. */
typedef struct Pending {
    LinkKind kind;
    Draft *draft;
    uint32_t module; /* the handle of one whose data it copies, or 0 */
} Pending;

/* Averages over the last few windows, for each frame. */
typedef struct Load {
    uint64_t frames, busy_ns[LIST_COUNT]; /* the counters as last read */
    int64_t thread_ns;
    double used_ns[LIST_COUNT];
} Load;

typedef struct Dsp {
    uv_loop_t *loop;
    Manager *manager;
    Sound *sound;
    SoundConfig sound_config;
    const char *program;
    DspListener listener;

    Board *board;
    int board_file, event_file;
    uv_poll_t event_poll;
    uv_async_t clock_news;
    uv_timer_t timer; /* for a command's answer, or until the next start */
    uv_timer_t card_timer;
    Errand card_errand; /* while it runs, the sound device is not the event loop's to look at */
    Problem card_problem;
    Clock *clock;

    DspState state;
    Child *child;
    ARRAY(Pending) pending;
    size_t answered; /* of those */
    DSPError commit_result;
    LinkHello hello;
    Drafts restoring;

    bool ever_up;
    const char *killed_for; /* why rtmd itself ended it, or NULL */
    bool hook_hung, frames_missed, sound_stuck;
    bool clock_held;       /* parked for a change of gear */
    bool idling;           /* parked, with the sound card given up */
    bool card_opened;      /* by the errand, or else `card_problem` says why */
    bool card_missing;     /* when it was last wanted */
    bool reopen_due;       /* after the errand */
    uint64_t needed_frame; /* the last that anything had a use for */
    uint64_t resets;
    unsigned unexplained_resets; /* in a row */
    uint64_t last_reset_ms;
    Load load;
    PreferencesFile preferences_file;
    Priority priority;
} Dsp;

/* The caller fills in the members from `loop` to `listener`, and zeroes the rest. Close it whether
 * or not it opens, and keep it until the loop has run its closing callbacks. */
bool dsp_open(Dsp *dsp, Problem *problem);
void dsp_close(Dsp *dsp);

static inline bool dsp_is_ready(const Dsp *dsp)
{
    return dsp->state == DSP_UP && dsp->pending.count == 0;
}

/* Parks the frame clock and puts the sound device into this gear. Whether or not that succeeds,
 * frames stop until dsp_release_clock, which does nothing otherwise. */
bool dsp_shift_sound(Dsp *dsp, Gear gear, Problem *problem);
void dsp_release_clock(Dsp *dsp);

/* ---- card.c: a sound device that comes and goes ---- */

/* Tells the log and every client. */
void dsp_report_sound_error(Dsp *dsp, const Problem *problem);

/* Keeps looking for it, if it is missing. */
void dsp_await_card(Dsp *dsp);
void dsp_drop_card(Dsp *dsp);

/* Each may finish later. Frames wait for it, and requests do not. */
void dsp_rest_card(Dsp *dsp);
void dsp_reopen_card(Dsp *dsp);

/* ---- idle.c: no frames while nothing plays or records ---- */

void dsp_consider_idling(Dsp *dsp);

/* Every change to the real-time list calls this, so that ramps and mail get their frames. */
void dsp_end_idling(Dsp *dsp);

/* ---- link.c: commands and their answers ---- */

typedef struct Part {
    const void *data;
    size_t bytes;
} Part;

/* `parts` ends with one that has no data. They wait for link_flush. */
void link_send(Dsp *dsp, Pending command, const Part *parts, int file);
void link_flush(Dsp *dsp);

/* Takes in the answers that have arrived. */
void link_receive(Dsp *dsp);

/* ---- sync.c: from the manager's orders to commands ---- */

/* Has the DSP run the drafts' hooks. They must stay where they are until it is ready, or lost. */
void dsp_send_drafts(Dsp *dsp, Drafts *drafts);

/* Frees them, here and on the DSP. */
void dsp_free_drafts(Dsp *dsp, Drafts *drafts);

/* Sends all that the manager has ordered. */
void dsp_sync(Dsp *dsp);

/* What must wait until it is ready. */
void dsp_settle(Dsp *dsp);

/* `dsp->commit_result` says how it went, once the DSP is ready. */
void dsp_send_mail(Dsp *dsp, const Module *module, const void *data, size_t bytes);

/* Gives the block a memfd, and with `is_fifo` maps its header. */
bool dsp_share_block(Block *block, bool is_fifo, Problem *problem);
void dsp_free_old_blocks(Dsp *dsp);

/* ---- events.c: from the board to the manager ---- */

void dsp_collect_events(Dsp *dsp);

/* ---- meters.c: time, measured and allowed ---- */

void dsp_read_meters(Dsp *dsp);
void dsp_publish_budgets(Dsp *dsp);

/* ---- blame.c: who brought it down ---- */

/* Stops the culprit of the DSP's end, and says whether one was found. */
bool dsp_settle_blame(Dsp *dsp, const char *cause);

/* It will not be set up again. */
void dsp_lose_module(Dsp *dsp, Module *module, const char *cause);

/* Each refuses a module that has just caused several resets. */
bool dsp_check_type(const Dsp *dsp, const ModuleType *type, Problem *problem);
bool dsp_check_task(const Dsp *dsp, const Task *task, Problem *problem);

/* ---- recovery.c: starting it, and starting it again ---- */

void dsp_start(Dsp *dsp);

/* Kills it. `why` is static text, such as "it stopped answering". */
void dsp_reset(Dsp *dsp, const char *why);
void dsp_reset_with_sound(Dsp *dsp);

#endif
