/* The compiler's files, each of which uses only those before it here. For each part of a task,
 * compile.c walks the modules once. For each module, flow.c decides which buffer every section
 * uses, place.c finds the buffers room, emit.c writes the ops, and bridges.c those that reach other
 * parts. */
#pragma once

#include "manager/model/section.h"

typedef enum ZoneIndex {
    ZONE_A,
    ZONE_B,
    ZONE_SPILL,
    ZONE_COUNT
} ZoneIndex;

/* Memory that one or more sections use, from one step to a later one. */
typedef struct Buffer {
    struct Buffer *older; /* in the list of all */
    uint32_t bytes;
    uint32_t last_step;
    Address address; /* BLOCK_NONE until it is placed */
    bool fixed;      /* an ITB or a container, which is where it is */
    bool local;      /* it must stay out of the cache */
    bool audio;
    bool filled; /* a move must take its contents along */
    bool pinned; /* the present step uses it */
    bool reloaded;
    uint64_t written; /* of an input that gathers several wires: its channels that hold something */
    Section *producer; /* whose Save comes back if it is spilled */
} Buffer;

/* Some of a buffer's channels. */
typedef struct View {
    Buffer *buffer;
    uint32_t channel;
} View;

typedef struct Zone {
    uint32_t block, start, end;
    ARRAY(Buffer *) buffers; /* by address */
} Zone;

typedef struct Compiler {
    Manager *manager;
    Task *task;
    Part *part;
    bool out_of_memory, out_of_spill;

    Zone zones[ZONE_COUNT];
    Buffer *buffers;
    Buffer spare;         /* stands in when memory has run out, so that the walk can finish */
    View *views;          /* of every section of the task */
    uint32_t *first_view; /* by module */
    Address mirrors[2];   /* of the sound input and the mix, if the part reads an earlier frame */

    TaskProgram header;
    ARRAY(Step) steps;
    ARRAY(Op) ops;
    ARRAY(Entry) entries;
    ARRAY(End) ends;
    ARRAY(Bridge) bridges;
} Compiler;

/* ---- emit.c ---- */

/* Channels of a section's shape, somewhere in memory. */
typedef struct Span {
    const Section *shape;
    Address address;
    uint32_t channels;
} Span;

DSPPlace place_of(const Compiler *compiler, Address address);
View *view_of(const Compiler *compiler, const Section *section);
Span span_of(const Section *shape, Address address, uint32_t channel, uint32_t channels);
Span itb_span(const Section *itb);
Span section_span(const Compiler *compiler, const Section *section);
Span span_of_view(const Section *shape, View view, uint32_t channel, uint32_t channels);

/* `from` is unused by OP_CLEAR. */
void emit_op(Compiler *compiler, OpCode code, unsigned when, Span to, Address from);
/* OP_LAG_COPY or OP_LAG_ADD, through the wire's line. */
void emit_lag(Compiler *compiler, OpCode code, unsigned when, Span to, Address from,
              const Wire *wire);

/* One op for each probe on the span's section. */
void emit_probes(Compiler *compiler, unsigned when, Span span);
void emit_fifo(Compiler *compiler, unsigned when, Span span);
void emit_wipe(Compiler *compiler, Block *block);
void emit_bridged(Compiler *compiler, OpCode code, unsigned when, Span span, uint32_t bridge,
                  uint32_t offset);
void emit_move(Compiler *compiler, const Buffer *buffer, Address to);

/* Appends the section's ends of its linked FIFOs, and returns the index of the first. */
uint32_t emit_ends(Compiler *compiler, const Section *section);

Range emit_since(const Compiler *compiler, size_t first);
uint64_t emit_cost_ns(const Compiler *compiler, Range ops);

/* ---- place.c ---- */

Buffer *buffer_new(Compiler *compiler, size_t bytes, uint32_t last_step);
Buffer *buffer_at(Compiler *compiler, Address address);

void place_begin(Compiler *compiler);

/* Takes memory out of the task's room for the whole of its run. */
Address place_for_good(Compiler *compiler, uint32_t bytes);

/* Pins the buffer, and brings it into the cache if it can and may be there. `banks` says which it
 * prefers. Other buffers may move. */
void place_buffer(Compiler *compiler, Buffer *buffer, uint32_t banks);

/* The most, up to `bytes`, that can be made free in one bank for this step. */
Buffer *place_stack(Compiler *compiler, ZoneIndex bank, size_t bytes, uint32_t step);

/* Unpins every buffer, and frees those that `step` was the last to use. */
void place_release(Compiler *compiler, uint32_t step);

/* ---- bridges.c ---- */

/* Lists the part's bridges, and finds room for its copies of standard sound. */
void bridge_begin(Compiler *compiler);

/* Before the first module: standard sound leaves the head, and arrives in the other parts. */
void bridge_carry_sound(Compiler *compiler);

/* The tail's dry signal, for a frame that it does not complete. */
void bridge_receive_dry(Compiler *compiler);

/* Sends the channels of an output that were made here, and receives those that were not. */
void bridge_exchange(Compiler *compiler, const Section *output);

/* Whether any of its channels leave the part (OP_SEND), or reach it (OP_RECEIVE). */
bool bridge_carries(const Compiler *compiler, const Section *section, OpCode way);

/* Where this part reads the ITB. */
Address bridge_itb_address(const Compiler *compiler, const Section *itb);

/* ---- flow.c ---- */

/* Chooses the section's buffer, and pins and places it. */
void flow_bind(Compiler *compiler, Section *section);
/* The same for an output that is made in other parts. */
void flow_bind_received(Compiler *compiler, Section *output);

/* What must happen to a section around its module's run. `when` is WHEN_RUN, or 0 for the ops of a
 * push or a pop. */
void flow_prepare(Compiler *compiler, Section *section);
void flow_load(Compiler *compiler, Section *section, unsigned when);
void flow_save(Compiler *compiler, Section *section, unsigned when);
void flow_deliver(Compiler *compiler, Section *section);

/* Whether a DemandCache module puts it on a stack. */
bool flow_is_dynamic(const Section *section);

/* ---- step.c ---- */

void compile_step(Compiler *compiler, Module *module);
void compile_stand_in(Compiler *compiler, Module *module);
void compile_bare_step(Compiler *compiler);
