/* The truth about clients, tasks, memory and GPB. The manager does no I/O: it changes this model,
 * and notes in `Manager.orders` what the DSP must be told. A call that fails changes nothing. */
#pragma once

#include "base/array.h"
#include "base/list.h"
#include "handles.h"
#include "module_type.h"

#include <rtm/info.h>
#include <rtm/message.h>
#include <rtm/section.h>
#include <wire/dsp_socket.h>
#include <wire/fifo_layout.h>
#include <wire/program.h>

#include <sys/param.h>

typedef struct Client Client;
typedef struct Task Task;
typedef struct Module Module;
typedef struct Section Section;
typedef struct Fifo Fifo;

/* A bit for each DSP. */
typedef uint64_t DspSet;
#define ALL_DSPS UINT64_MAX

enum {
    MAX_CLIENTS = 2048,
    MAX_CLIENT_TASKS = 2048,
    MAX_CLIENT_MODULES = 16384,
    MAX_CLIENT_FIFOS = 1024,
    MAX_TASK_ITBS = 64, /* opened by one task */
    MAX_SECTION_WIRES = 4096,
    MAX_SECTION_BYTES = 64 << 20,
    MAX_FIFO_BYTES = 256 << 20,
    MAX_SPILL_BYTES = 512 << 20,
    MAX_CLIENT_MEMORY = 1 << 30,
    MAX_ATTENUATION_DB = 120,
};

struct Client {
    Object object;
    Link link;
    char name[kdspNameSize];
    int pid;
    uint32_t dsp; /* that it is signed in to */
    List tasks, fifos;
    size_t modules, itbs, memory;
    void *peer; /* the server's */
};

/* A piece of memory. Each DSP that wants it has a copy of its own, unless it has a file. */
typedef struct Block {
    Link link;
    uint32_t slot;
    size_t bytes;
    DspSet wanted, sent;
    List *list;            /* that it is in */
    const Section *source; /* whose first contents it is to get, or NULL */
    int file;              /* a memfd, or -1 if only the DSP sees it */
    FifoHeader *header;    /* rtmd's own mapping, if it is a FIFO */
} Block;

/* A connection, as one of its ends sees it. ITBs keep none. */
typedef struct Wire {
    Section *other;
    uint32_t channel, other_channel, count;
    bool indirect, aligned;
    bool outgoing;
    Block *line;      /* delays an aligned one, at its source's end unless that is an ITB */
    Block *set_aside; /* the line that it had, while another gear is tried */
} Wire;

/* What the ITBs that are open around a task leave to it. */
typedef struct Room {
    uint32_t bank_b_end, spill_start;
} Room;

typedef struct Itb {
    Link link; /* among its opener's */
    Task *opener, *closer;
    bool follows_frame;
    uint32_t like; /* the handle of the section whose length it follows */
    size_t charged;

    /* From the last survey. */
    int last; /* the position of the last task that it is open for */
    Address address;
    bool moved;
    Room room_before;
    Section *below;
} Itb;

/* What depends on a module's scale. */
typedef struct Shape {
    uint32_t channels, length;
    Block *container; /* in local memory; made when it is first needed */
} Shape;

struct Section {
    Object object;
    Module *module; /* NULL for an ITB */
    SectionType is;
    Shape shape;
    uint32_t resized; /* the length that the host chose, or 0 */
    ARRAY(Wire) wires;
    Fifo *fifo;
    Itb itb;

    /* As last compiled. */
    uint32_t runtime_flags;
    DSPPlace primary, secondary;
    uint32_t offset;
};

typedef struct Probe {
    bool made;  /* the FIFO is one, and can be nothing else */
    Task *task; /* NULL once that has gone */
    const Section *section;
    Link link;
} Probe;

struct Fifo {
    Object object;
    Link link;
    Client *owner;
    Block *block;
    size_t size;
    Section *writer;
    Section *readers[FIFO_READERS]; /* none at FIFO_HOST_READER */
    uint32_t reader_mask;           /* as last written to its header */
    bool host_reads;                /* even beside sections */
    bool implicit;                  /* made for a connection, and gone with either end */
    bool unsettled;                 /* its header still shows an end that has left */
    Link unsettled_link;
    Fifo *next; /* linked behind it */
    Probe probe;
};

/* What a module's hooks made of one set of parameters. */
typedef struct Design {
    cJSON *values;
    uint32_t mode;
    uint32_t latency, tail;
    uint64_t estimate_ns;
    size_t memory;
} Design;

/* Some of a module's channels, on one DSP. Its lag is the number of frames by which it runs
 * behind the task's input. */
typedef struct Shard {
    uint8_t dsp;
    uint8_t first, count;
    uint8_t lag;
} Shard;

/* They hold every channel once, in order, and no two are on one DSP. */
typedef struct Shards {
    uint32_t count;
    Shard items[MAX_DSPS];
} Shards;

/* A module as it was set up at one gear. Its shards have the same slot, each on its own DSP. */
typedef struct Instance {
    uint32_t slot;
    Shards shards;
    bool separable;
    uint32_t scale;
    double rate, frame_rate;
    size_t memory;
} Instance;

enum {
    GPB_WINDOWS = 8,
    GPB_NOISE_NS = 20000, /* what an interrupt or a cold cache can add to any one module */
};

/* What has been measured of one design. */
typedef struct Learning {
    uint32_t peaks[GPB_WINDOWS], ordinaries[GPB_WINDOWS]; /* of the last windows in which it ran */
    uint64_t windows;
    uint32_t marked_ns, ordinary_ns;
    uint64_t actual_ns; /* 0 until it is known */
} Learning;

struct Module {
    Object object;
    Task *task;
    uint32_t index; /* in its task */
    char id[kdspNameSize];
    char *use; /* as the client named it */
    ModuleType *type;
    uint32_t channels;
    /* As the client asked: see DSPModuleOptions. `asked_frame` is the frame at the time. */
    uint32_t asked_scale, asked_frame;
    double asked_rate, asked_gpb_ns;

    Instance instance;
    Design design;
    Learning learning;
    uint64_t move_ns; /* an estimate for its loads, saves and FIFO moves */
    double arrival;   /* samples by which its input lags the task's, as last compiled */
    int32_t skip_count;
    bool counted;
    bool is_unlisted;  /* a `pass` that the wires of a task file needed */
    bool was_switched; /* bypassed or muted, at some time */
    bool lost;         /* it could not be set up again after a reset */
    Section sections[];
};

/* Where a task lies among the five tasks of standard sound. */
typedef enum Rank {
    RANK_BEFORE,
    RANK_INPUT_TASK,
    RANK_INPUT,
    RANK_PREPROCESS,
    RANK_PREPROCESS_TASK,
    RANK_RECORD,
    RANK_RECORD_PLAY_TASK,
    RANK_PLAY,
    RANK_POSTPROCESS_TASK,
    RANK_POSTPROCESS,
    RANK_OUTPUT,
    RANK_OUTPUT_TASK,
    RANK_AFTER,
} Rank;

typedef struct Compiled {
    TaskProgram *program;
    uint32_t spill_end;
    uint64_t overhead_ns; /* an estimate for the transaction, and for what crosses to other parts */
    uint32_t buffers, cache_used;
} Compiled;

/* What one DSP runs of a task at one lag. Most tasks have only one. */
typedef struct Part {
    Task *task;
    uint32_t dsp, lag;
    uint32_t slot;
    Compiled compiled;
    uint64_t promised_ns; /* what it was admitted at */
    uint64_t reserved_ns, lent_ns;

    bool state_unsent;
    bool has_meter; /* the meter of its slot has been cleared for it */
    bool fades;     /* as its DSP was last told */
} Part;

/* Some channels of an output or of one of standard sound's ITBs, on their way to another part. */
typedef struct BridgeChannels {
    const Section *section;
    uint32_t channel, count;
    uint32_t offset; /* within one frame of the bridge */
} BridgeChannels;

/* All that one part sends to another. */
typedef struct Crossing {
    const Part *from, *to;
    ARRAY(BridgeChannels) channels;
    size_t bytes;
    Block *bridge;
} Crossing;

typedef ARRAY(Crossing) Crossings;

/* Where a task stands in its task list. See task.c. */
typedef struct Standing {
    DSPTaskList list;
    Rank rank;
    int priority;
    bool was_inserted;
} Standing;

/* Where a task is to go in a list: before `next`, or at the end. */
typedef struct Insertion {
    DSPTaskList list;
    Task *next;
    Rank rank;
} Insertion;

/* What the other tasks in its list mean for it. See compile/survey.c. */
typedef struct Survey {
    int position;
    const char *blocked_by; /* why it cannot run there, or NULL */
    Room room;
} Survey;

/* Which DSPs run a task. See parts.c. */
typedef struct Placement {
    /* As in DSPPlacement. The task's modules are loaded on `home`. */
    uint32_t home, split;
    bool anywhere;

    ARRAY(Part) parts; /* in order of lag; there is always one */
    uint32_t latency;  /* frames that the crossings add to the task's sound */
} Placement;

/* What compiling has made for a task, besides the programs of its parts. See compile/. */
typedef struct Compilation {
    bool current;   /* nothing has changed since */
    bool has_lines; /* some wire has a delay line */
    Crossings crossings;
    Crossings set_aside; /* while another gear is tried */
} Compilation;

/* Whether a task runs, and why it stopped. See run.c, and dsp_events.c for what a DSP reports. */
typedef struct RunState {
    bool active, active_later; /* they differ while a delayed start or stop is waiting */
    bool was_started;
    uint32_t delay;
    uint32_t serial;  /* of the last start or stop, so that news of an earlier one is ignored */
    bool cued;        /* its parts are to take that state in step with the sound, */
    uint32_t cue_lag; /* and this many frames later */
    DSPStopReason reason;
    char reason_text[400];
    char culprit[kdspNameSize]; /* the id of the module that stopped it, or "" */
    uint64_t cuts;
} RunState;

/* A cross-fade in which one task takes over from another. See fade.c and replace.c. */
typedef struct Replacement {
    Task *predecessor, *successor;
    Fade fade;
    Block *stash; /* the old task's */
    bool faded;
} Replacement;

/* What brings a task back when rtmd starts again. */
typedef struct Keeping {
    bool kept;
    bool resumes;      /* a client last started it, whatever has stopped it since */
    char *as_built;    /* its modules and connections as its task file made them, or NULL */
    cJSON *unrestored; /* the kept task that this empty one stands for */
} Keeping;

struct Task {
    Object object;
    Link link; /* in its list */
    Link owner_link;
    Client *owner;
    char name[kdspNameSize];
    bool standard;
    DSPFaultAction on_fault;
    ARRAY(Module *) modules;
    List itbs;               /* that it opens */
    ARRAY(Section *) closes; /* ITBs */
    List probes;             /* FIFOs */
    size_t memory;
    char *outline;     /* JSON, or NULL: see task.h */
    uint64_t admitted; /* its place in the order of admission; 0 if it holds no reservation */

    Standing standing;
    Survey survey;
    Placement placement;
    Compilation compilation;
    RunState run;
    Replacement replacement;
    Keeping keeping;
};

typedef struct Gear {
    uint32_t rate, frame, channels;
} Gear;

typedef struct Levels {
    double attenuation_db, monitor_gain;
    bool mute;
} Levels;

typedef struct LearnedCost {
    char module[kdspNameSize], processor[kdspNameSize];
    uint64_t build;
    uint32_t scale, channels, mode;
    uint64_t estimate_ns, actual_ns;
} LearnedCost;

typedef struct LearnedCosts {
    char processor[kdspNameSize]; /* this one */
    ARRAY(LearnedCost) entries;   /* the oldest first */
    bool changed;
} LearnedCosts;

typedef struct ListOrders {
    bool program; /* the list has changed */
    bool states;  /* some part has `state_unsent` */
    ARRAY(Change) changes;
} ListOrders;

/* In the order that they are to be sent. */
typedef struct Orders {
    List new_blocks;
    ListOrders lists[MAX_DSPS][LIST_COUNT];
    bool levels;
    bool budgets; /* the watchdogs' are out of date */
    List old_blocks;
    /* Room is kept for every instance, so that disposing of one cannot fail. */
    ARRAY(uint32_t) old_instances;
    List unsettled_fifos; /* to be settled once the DSP has carried all of this out */
} Orders;

typedef struct Notice {
    DSPMessageKind kind;
    const Task *task;
    const Module *module;
    const Fifo *fifo;
    const void *data;
    size_t data_size;
    const uint64_t *frame; /* NULL: now */
    bool asked;            /* a client's call did this, so that client needs no telling */
    const char *text;
} Notice;

typedef struct Manager {
    Gear gear;
    Levels levels;
    uint32_t cache_bytes;
    uint32_t dsp_count;
    uint64_t overhead_ns[MAX_DSPS]; /* each engine's own, in each frame */
    bool unlimited; /* nothing is refused for its cost: there is no deadline to keep */
    size_t memory, memory_limit;

    Client host; /* owns standard sound and the detached tasks */
    List clients;
    List tasks[kdspTimeshareList + 1]; /* by DSPTaskList */
    Section *sound_input, *sound_output;
    List blocks; /* that are neither new nor old */
    size_t instances;
    uint32_t task_serial;
    uint64_t admissions;

    LearnedCosts costs;
    bool kept_changed;
    Orders orders;

    void (*notify)(void *context, const Notice *notice);
    void *context;
    bool (*share)(Block *block, Problem *problem);
    bool (*share_fifo)(Block *block, Problem *problem); /* maps its header too */

    Handles handles;
    Slots task_slots, instance_slots, block_slots;
} Manager;

/* problem_set, for a function that returns a pointer. */
#define problem_null(...) (problem_set(__VA_ARGS__), NULL)

/* Returns `made`, and describes the problem if that is NULL. */
static inline void *or_no_memory(void *made, Problem *problem)
{
    if (!made)
        problem_no_memory(problem);
    return made;
}

/* What is left of a limit on time or memory. */
static inline uint64_t short_of(uint64_t limit, uint64_t used)
{
    return used < limit ? limit - used : 0;
}

static inline ListIndex task_list_index(const Task *task)
{
    return task->standing.list == kdspTimeshareList ? LIST_TIMESHARE : LIST_REALTIME;
}

static inline List *task_list_of(Manager *manager, ListIndex list)
{
    return &manager->tasks[list == LIST_REALTIME ? kdspRealTimeList : kdspTimeshareList];
}

/* The body of such a loop must not add or remove what it visits. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define EACH_OF(TYPE, ITEM, ITEMS, COUNT) \
    for (TYPE *ITEM = (ITEMS); ITEM && ITEM < (ITEMS) + (COUNT); ITEM++)
#define EACH_MODULE(MODULE, TASK) \
    for (Module *MODULE = NULL; (MODULE = task_module_after(TASK, MODULE));)
#define EACH_IN(TYPE, ITEM, ARRAY) EACH_OF (TYPE, ITEM, (ARRAY).items, (ARRAY).count)
#define EACH_PART(PART, TASK) EACH_IN (Part, PART, (TASK)->placement.parts)
#define EACH_SHARD(SHARD, INSTANCE) EACH_IN (const Shard, SHARD, (INSTANCE)->shards)
#define EACH_SECTION(SECTION, MODULE) \
    EACH_OF (Section, SECTION, (Section *)(MODULE)->sections, (MODULE)->type->section_count)
#define EACH_WIRE(WIRE, SECTION) EACH_IN (Wire, WIRE, (SECTION)->wires)
#define EACH_TASK_WIRE(WIRE, SECTION, TASK)                           \
    for (Section *SECTION = NULL; task_next_section(TASK, &SECTION);) \
        EACH_WIRE (WIRE, SECTION)
#define EACH_ITB(ITB, TASK) LIST_EACH (Section, ITB, &(TASK)->itbs, itb.link)
// NOLINTEND(bugprone-macro-parentheses)

/* With NULL, the first. */
static inline Module *task_module_after(const Task *task, const Module *module)
{
    size_t index = module ? module->index + 1 : 0;
    return index < task->modules.count ? task->modules.items[index] : NULL;
}

/* Whether its rate and block are its own, whatever the gear. */
static inline bool module_has_own_clock(const Module *module)
{
    return module->asked_scale && module->asked_rate != 0;
}

static inline DspSet dsp_set_of(uint32_t dsp)
{
    return (DspSet)1 << dsp;
}

/* The lag at which DSP 0 has what the shard makes. */
static inline uint32_t shard_arrival(const Shard *shard)
{
    return shard->lag + (shard->dsp != 0 ? 1U : 0U);
}

static inline DspSet instance_dsps(const Instance *instance)
{
    DspSet dsps = 0;
    EACH_SHARD (shard, instance)
        dsps |= dsp_set_of(shard->dsp);
    return dsps;
}
