/* The rack: all DSPs together, with the frame clock and the sound device that they share. */
#ifndef RTM_DAEMON_RACK_H
#define RTM_DAEMON_RACK_H

#include "base/blocking_job.h"
#include "costs_file.h"
#include "dsp.h"

typedef struct RackListener {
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
} RackListener;

struct Rack {
    uv_loop_t *loop;
    Manager *manager;
    Sound *sound;
    SoundConfig sound_config;
    const Executable *program;
    RackListener listener;

    Dsp dsps[MAX_DSPS];
    uint32_t count; /* of those that have been opened */
    Clock *clock;
    uv_async_t clock_news;
    uint64_t cue; /* of the last commits, which is given once all have been taken */
    DSPError commit_result;
    uint64_t resets; /* of all DSPs */
    PreferencesFile preferences_file;

    uv_timer_t card_timer;
    Errand card_errand; /* while it runs, the sound device is not the event loop's to look at */
    Problem card_problem;
    bool sound_stuck;
    bool clock_held;       /* parked for a change of gear */
    bool idling;           /* parked, with the sound card given up */
    bool card_opened;      /* by the errand, or else `card_problem` says why */
    bool card_missing;     /* when it was last wanted */
    bool reopen_due;       /* after the errand */
    uint64_t needed_frame; /* the last that anything had a use for */
};

#define EACH_DSP(DSP, RACK) \
    for (Dsp * (DSP) = (Dsp *)(RACK)->dsps; (DSP) < (RACK)->dsps + (RACK)->count; (DSP)++)

/* The caller fills in the members from `loop` to `listener`, and zeroes the rest. Close it whether
 * or not it opens, and keep it until the loop has run its closing callbacks. */
bool rack_open(Rack *rack, Problem *problem);
void rack_close(Rack *rack);

bool rack_is_ready(const Rack *rack);

/* Lets frames run, unless anything still holds them. */
void rack_resume_clock(Rack *rack);

/* Parks the frame clock and puts the sound device into this gear. Whether or not that succeeds,
 * frames stop until rack_release_clock, which does nothing otherwise. */
bool rack_shift_sound(Rack *rack, Gear gear, Problem *problem);
void rack_release_clock(Rack *rack);

/* ---- card.c: a sound device that comes and goes ---- */

/* Tells the log and every client. */
void rack_report_sound_error(Rack *rack, const Problem *problem);

/* Keeps looking for it, if it is missing. */
void rack_await_card(Rack *rack);
void rack_drop_card(Rack *rack);

/* Each may finish later. Frames wait for it, and requests do not. */
void rack_rest_card(Rack *rack);
void rack_reopen_card(Rack *rack);

/* ---- idle.c: no frames while nothing plays or records ---- */

void rack_consider_idling(Rack *rack);

/* Every change to the real-time list calls this, so that ramps and mail get their frames. */
void rack_end_idling(Rack *rack);

/* ---- sync.c: from the manager's orders to commands ---- */

/* Has the DSPs run the drafts' hooks. They must stay where they are until they are freed. */
void rack_send_drafts(Rack *rack, Drafts *drafts);

/* Frees them, here and on the DSPs. */
void rack_free_drafts(Rack *rack, Drafts *drafts);

/* Sends all that the manager has ordered. A DSP that is being reset gets everything afterwards. */
void rack_sync(Rack *rack);

/* What must wait until it is ready. */
void rack_settle(Rack *rack);
void rack_wake_timeshare(Rack *rack);

/* `rack->commit_result` says how it went, once the rack is ready. */
void rack_send_mail(Rack *rack, const Module *module, const void *data, size_t bytes);

/* ---- blocks.c: the DSPs' memory ---- */

/* Each gives the block a memfd. The second maps a FIFO's header too. */
bool block_share(Block *block, Problem *problem);
bool block_share_fifo(Block *block, Problem *problem);

void rack_send_new_blocks(Rack *rack);
void rack_free_old_blocks(Rack *rack);

/* ---- meters.c: time, measured and allowed ---- */

void rack_read_meters(Rack *rack);
void rack_publish_budgets(Rack *rack);

/* ---- blame.c ---- */

/* Each refuses a module that has just caused several resets. */
bool rack_check_type(const Rack *rack, const ModuleType *type, Problem *problem);
bool rack_check_task(const Rack *rack, const Task *task, Problem *problem);

#endif
