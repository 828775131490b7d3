/* A frame program: one task list, compiled by rtmd's manager and run as it stands by rtm-dsp.
 *
 *     Program | TaskProgram, steps, ops, entries, ends, bridges | TaskProgram, ... */
#pragma once

#include <stdint.h>

typedef enum ListIndex {
    LIST_REALTIME,
    LIST_TIMESHARE,
    LIST_COUNT
} ListIndex;

enum {
    MAX_DSPS = 64,
    MAX_TASKS = 8192,
    MAX_INSTANCES = 65536,
    MAX_BLOCKS = 262144,
    MAX_SECTIONS = 1024, /* in a module */
    MAX_AUTOCACHE_SECTIONS = 32,
    MAX_MAILBOX = 1024,
    BANK_COUNT = 2,
};

/* A block is a piece of the DSP's memory. Each list has its cache, and a spill area in local
 * memory for what lives no longer than a frame. The rest are containers and FIFOs. */
enum {
    BLOCK_NONE,
    BLOCK_CACHE,
    BLOCK_SPILL = BLOCK_CACHE + LIST_COUNT,
    BLOCK_FIRST_FREE = BLOCK_SPILL + LIST_COUNT,
};

typedef struct Address {
    uint32_t block, offset;
} Address;

typedef struct Range {
    uint32_t first, count;
} Range;

typedef enum OpCode {
    OP_CLEAR,
    OP_COPY, /* the two may overlap */
    OP_ADD,
    OP_CHECK, /* abandons the task's frame if `from` holds NaN or infinity */
    OP_FIFO_READ,
    OP_FIFO_WRITE,
    OP_SOUND_INPUT,
    OP_SOUND_MONITOR,
    OP_SOUND_OUTPUT,
    OP_LAG_COPY, /* each through a LagLine */
    OP_LAG_ADD,
    OP_PROBE,
    OP_SEND,    /* `from` into this frame's packet of a bridge */
    OP_RECEIVE, /* `to` out of the packet that is due; nothing if that frame was not completed */
} OpCode;

/* An op with neither bit belongs to a push or a pop. */
enum {
    WHEN_RUN = 1,
    WHEN_SKIPPED = 2,
    WHEN_ALWAYS = WHEN_RUN | WHEN_SKIPPED
};

typedef enum Traffic {
    TRAFFIC_NONE,
    TRAFFIC_FIFO,
    TRAFFIC_SPILL,
    TRAFFIC_CACHE,
    TRAFFIC_DATA,
    TRAFFIC_COUNT,
} Traffic;

typedef struct Op {
    uint8_t code, when, traffic;
    uint8_t element;                   /* bytes */
    uint32_t channels, length, stride; /* the stride is in bytes */
    Address to, from;
    uint32_t end; /* for a FIFO op, its first End; for a lag or a probe, its block; or a Bridge */
    uint32_t extent; /* samples of a lag; bytes in a probe's ring; an offset in a packet's data */
} Op;

/* Zeroed, it is silent. */
typedef struct LagLine {
    uint32_t position;
    float samples[]; /* channel after channel */
} LagLine;

enum {
    END_WRITER = 255
};
#define NO_END UINT32_MAX

/* A section's end of a FIFO. */
typedef struct End {
    uint32_t block;
    uint32_t size;    /* of the ring */
    uint32_t fifo;    /* its handle, for events */
    uint32_t granule; /* the fewest bytes that are whole words and whole samples */
    uint32_t wanted;  /* bytes that one run needs */
    uint32_t step;    /* the index of its module */
    uint8_t reader;   /* an index, or END_WRITER */
    uint8_t linked;   /* the next End takes over from this one */
    uint8_t floats;
    uint8_t feeds;  /* it writes, and some section reads */
    uint8_t inside; /* the same task both writes and reads this FIFO */
    uint8_t unused[3];
} End;

/* One end of a bridge. A task runs in a frame only if all that it receives was completed in time.
 */
typedef struct Bridge {
    uint32_t block;
    uint32_t payload_bytes; /* a multiple of 64 */
    uint16_t lag;           /* frames, at least 1 */
    uint8_t sends;
    uint8_t local; /* the other end is on this DSP, and is never waited for */
} Bridge;

/* What goes into the section table, and what a push and a pop do. */
typedef struct Entry {
    Address pushed, popped; /* a dynamic section has no `pushed`: it goes on a stack */
    uint32_t length, channels, stride;
    uint32_t flags; /* DSPSectionFlag, as at run time */
    uint32_t end;   /* for a FIFO section, its first End */
    uint32_t traffic;
    Range push, pop;
} Entry;

typedef struct Stack {
    uint32_t offset, bytes; /* in the cache */
} Stack;

#define NO_INSTANCE UINT32_MAX

/* One module; or with NO_INSTANCE only ops, which stand in for one that runs elsewhere. */
typedef struct Step {
    uint32_t instance;
    uint32_t module; /* its handle, for events */
    uint32_t demand_cache;
    Range before, after; /* ops */
    Range entries;
    Address table;
    Stack stacks[BANK_COUNT];
} Step;

/* A task, or the part of it that one DSP runs at one lag. */
typedef struct TaskProgram {
    uint32_t bytes; /* with the arrays that follow; a multiple of 8 */
    uint32_t slot;
    uint32_t task; /* its handle, for events */
    int32_t priority;
    uint32_t step_count, op_count, entry_count, end_count, bridge_count;
    uint32_t
        linger;    /* frames until its last sound is heard: news of a stop that is no fault waits */
    Range open;    /* runs whether or not the task is active: opens ITBs, carries standard sound */
    Range restart; /* empties the loops and the lags */
    Range backup;  /* copies the ITBs that the task writes */
    Range check;
    Range undo; /* copies them back */
    Range mute; /* runs in each frame that the task does not complete */
} TaskProgram;

typedef struct Program {
    uint64_t bytes;
    uint32_t task_count, end_count;
    uint32_t spill_bytes;
    uint32_t rate;
    uint64_t slots; /* one more than the highest of its tasks' */
} Program;

static inline const TaskProgram *program_first_task(const Program *program)
{
    return (const TaskProgram *)(program + 1);
}

static inline const TaskProgram *program_next_task(const TaskProgram *task)
{
    return (const TaskProgram *)((const char *)task + task->bytes);
}

static inline const Step *program_steps(const TaskProgram *task)
{
    return (const Step *)(task + 1);
}

static inline const Op *program_ops(const TaskProgram *task)
{
    return (const Op *)(program_steps(task) + task->step_count);
}

static inline const Entry *program_entries(const TaskProgram *task)
{
    return (const Entry *)(program_ops(task) + task->op_count);
}

static inline const End *program_ends(const TaskProgram *task)
{
    return (const End *)(program_entries(task) + task->entry_count);
}

static inline const Bridge *program_bridges(const TaskProgram *task)
{
    return (const Bridge *)(program_ends(task) + task->end_count);
}
