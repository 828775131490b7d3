/* An engine runs one task list on one thread. Everything in this folder runs on such a thread, and
 * so neither allocates, locks nor logs. */
#pragma once

#include <rtm/error.h>
#include <rtm/module.h>
#include <wire/dsp_socket.h>
#include <wire/fifo_layout.h>
#include <wire/shared_state.h>

#include <setjmp.h>

enum {
    MAX_KEPT_DESIGNS = 4
};

typedef struct Mail {
    uint64_t bytes;
    char data[kdspMaxMessageSize];
} Mail;

typedef struct KeptDesigns {
    unsigned count;
    const void *designs[MAX_KEPT_DESIGNS];
} KeptDesigns;

typedef struct Design Design;
typedef struct Switches Switches;

/* The part of a module's instance that its engine owns. */
typedef struct Runner {
    void (*run)(DSPFrame *frame);
    void *instance, *design;
    const DSPSectionDescriptor *sections;
    uint32_t section_count;
    double rate;
    uint32_t mode;
    int32_t skip_count;
    uint32_t epoch; /* its task's, when it last ran to the end */
    KeptDesigns kept;
    Switches *switches; /* NULL until they are first used */
    Mail *mailbox;
    uint32_t mailbox_size, mail_first, mail_count;
} Runner;

typedef struct TaskState {
    uint32_t owner; /* the handle of the real-time task that had the slot last */
    bool active;
    bool waiting, active_later; /* for the frame in its meter's `due_frame` */
    bool restart;
    bool unreported; /* `news` waits for `news_frame`, or for room among the events */
    uint32_t serial;
    uint32_t epoch; /* changes at each restart */
    int64_t last_cut_ns;
    uint64_t last_turn;
    Event news; /* of its last start or stop */
    uint64_t news_frame;
    Fade fade;
    uint64_t fade_frame; /* its first */
} TaskState;

/* A FIFO end during one run. Nobody else sees it move until it is published. */
typedef struct Cursor {
    FifoHeader *header;
    const End *end;
    uint64_t position;
    uint64_t peer;    /* where the other end was when the run began */
    size_t available; /* bytes to read, or room */
    size_t at_first;  /* what that was when the run began */
    bool finished;    /* its writer has */
    bool passed;      /* the linked FIFO took over in an earlier run */
    bool passing;     /* ...or in this one */
    bool used, fell_short;
    bool finishing; /* this writer has written its last, or this reader lingers */
    bool deferred;  /* to be published when the frame's sound has been delivered */
} Cursor;

/* A program with the memory that it needs. */
typedef struct Loaded {
    const Program *program;
    Cursor *cursors;
    char *spill;
    bool crosses; /* some bridge leads to another DSP */
} Loaded;

#define NOT_DUE UINT64_MAX

/* A change, with what it needs. The service thread packs it, and gets it back with what the change
 * has replaced. */
typedef struct PendingChange {
    struct PendingChange *next;
    Change change;
    uint64_t cue, due_frame; /* NOT_DUE until the cue has been given */
    const void *mail;
    Design *design; /* the service thread's record of the next two */
    void *design_data;
    uint32_t mode;
    KeptDesigns kept;   /* what the module still used when it got `design` */
    Switches *switches; /* NULL if those in place will do */
    bool dropped;
} PendingChange;

/* Pending changes that wait for their frame, oldest first. */
typedef struct Held {
    PendingChange *first, **end;
} Held;

typedef struct Commit {
    const Loaded *loaded; /* NULL keeps the program */
    PendingChange *changes;
    const Change *foreseen; /* to be made elsewhere, after what is held for the same slots */
    uint32_t foreseen_count;
    DSPError result;
} Commit;

/* A gain that moves to its target in a straight line. */
typedef struct Ramp {
    float gain, target;
    uint32_t left; /* samples */
} Ramp;

/* The DSP's tables. The service thread fills in an entry before it commits a program that names
 * it, and empties one only after committing a program that does not. */
typedef struct Tables {
    char *blocks[MAX_BLOCKS];
    Runner *runners[MAX_INSTANCES];
    TaskState tasks[MAX_TASKS];
} Tables;

/* One run of one task. */
typedef struct Run {
    const TaskProgram *task;
    const Op *ops;
    TaskMeter *meter;
    Cursor *cursors;
    const Step *step; /* of the module that is running */
    Runner *runner;
    int64_t step_started_ns;
    KeptDesigns kept;
    unsigned messages;
    bool marked;        /* GPBSetUseActual */
    DSPStopReason stop; /* takes effect when the run has completed */
    uint32_t stopped_by, section;
} Run;

typedef struct DemandState {
    uint32_t used[BANK_COUNT];
    uint8_t bank[MAX_SECTIONS]; /* that a section is pushed on, plus one */
} DemandState;

typedef struct Engine {
    DSPFrame frame; /* first, so that a module's calls can find their engine */
    Run run;
    ListIndex list;
    SharedState *shared;
    SharedList *shared_list;
    Tables *tables;
    Loaded loaded;
    int64_t now_ns; /* at the last reading */
    uint32_t run_serial;

    uint32_t events_added, events_kept; /* with and without the events of the run in progress */
    bool events_published;              /* and rtmd has not been told */
    bool has_lingered;    /* an event of this frame says that a task's last sound has been heard */
    bool timeshare_waits; /* on a FIFO that has moved */

    uint32_t batch_index; /* of this frame in the shared input and output */
    bool sounded;
    Ramp volume, monitor;

    sigjmp_buf escape;
    volatile sig_atomic_t guarded;
    volatile DSPStopReason abandoned;
    char *stack_floor;

    Commit *_Atomic commit;
    _Atomic uint32_t commits_done; /* a futex */
    Held held;
    PendingChange *_Atomic handed_back; /* newest first */

    DemandState demand;
} Engine;

static inline void *engine_address(const Engine *engine, Address address)
{
    return engine->tables->blocks[address.block] + address.offset;
}

static inline Engine *engine_of(DSPFrame *frame)
{
    return (Engine *)frame;
}
