#include "lockstep.h"

#include "commit.h"

#include <wire/bridge_layout.h>

#include <sched.h>

enum {
    SPIN_NS = 200000, /* waking a core that sleeps takes about half of this */
    NAP_NS = 2000000, /* nobody rings for a commit, or for `SharedState.all_done` */
};

/* An end of a bridge, and how many frames it must have had. */
typedef struct Awaited {
    BridgeEnd *end;
    uint64_t frames;
} Awaited;

static BridgeHeader *header_of(const Engine *engine, const Bridge *bridge)
{
    return (BridgeHeader *)engine->tables->blocks[bridge->block];
}

/* A receiver needs the frame that is due, and a sender needs its next packet to have been read. */
static Awaited other_end(const Engine *engine, const Bridge *bridge)
{
    BridgeHeader *header = header_of(engine, bridge);
    uint64_t own = METER_GET(engine->shared->frame) + 1;
    uint64_t lead = bridge->sends ? BRIDGE_SPARE_PACKETS : bridge->lag;
    return (Awaited){bridge->sends ? &header->receiver : &header->sender,
                     own > lead ? own - lead : 0};
}

static bool has_come(const Engine *engine, Awaited awaited)
{
    return atomic_load(&awaited.end->frames) >= awaited.frames ||
           atomic_load(&engine->shared->all_done) >= awaited.frames;
}

static bool find_straggler(const Engine *engine, Awaited *awaited)
{
    const Program *program = engine->loaded.program;
    const TaskProgram *task = program_first_task(program);
    for (uint32_t i = 0; i < program->task_count; i++, task = program_next_task(task)) {
        const Bridge *bridges = program_bridges(task);
        for (const Bridge *bridge = bridges; bridge < bridges + task->bridge_count; bridge++) {
            *awaited = other_end(engine, bridge);
            if (!bridge->local && !has_come(engine, *awaited))
                return true;
        }
    }
    return false;
}

static void nap(const Engine *engine, Awaited awaited)
{
    uint32_t rung = atomic_load(&awaited.end->doorbell);
    atomic_store(&awaited.end->sleeper, 1);
    if (!has_come(engine, awaited))
        futex_wait(&awaited.end->doorbell, rung, monotonic_now() + NAP_NS);
}

static int64_t begin_waiting(const Engine *engine)
{
    atomic_store(&engine->shared->awaits_bridge, true);
    return monotonic_now();
}

static int64_t end_waiting(Engine *engine, int64_t began_ns)
{
    atomic_store(&engine->shared->awaits_bridge, false);
    engine->now_ns = monotonic_now();
    return engine->now_ns - began_ns;
}

int64_t lockstep_await(Engine *engine)
{
    Awaited awaited;
    if (!find_straggler(engine, &awaited))
        return 0;
    int64_t began_ns = begin_waiting(engine);
    do {
        if (monotonic_now() - began_ns < SPIN_NS)
            sched_yield();
        else
            nap(engine, awaited);
        commit_take(engine);
    } while (find_straggler(engine, &awaited));
    return end_waiting(engine, began_ns);
}

int64_t lockstep_await_all(Engine *engine)
{
    int64_t began_ns = begin_waiting(engine);
    while (atomic_load(&engine->shared->all_done) < METER_GET(engine->shared->frame)) {
        uint32_t rung = atomic_load(&engine->shared_list->doorbell);
        commit_take(engine);
        futex_wait(&engine->shared_list->doorbell, rung, monotonic_now() + NAP_NS);
    }
    return end_waiting(engine, began_ns);
}

void lockstep_pass(const Engine *engine, const TaskProgram *task)
{
    const Bridge *bridges = program_bridges(task);
    for (const Bridge *bridge = bridges; bridge < bridges + task->bridge_count; bridge++) {
        BridgeHeader *header = header_of(engine, bridge);
        BridgeEnd *own = bridge->sends ? &header->sender : &header->receiver;
        atomic_store(&own->frames, engine->frame.number + 1);
        if (atomic_load(&own->sleeper) && atomic_exchange(&own->sleeper, 0))
            doorbell_ring(&own->doorbell);
    }
}
