#include "engine_setup.h"

#include "frame/calls.h"
#include "frame/guard.h"
#include "frame/lists.h"
#include "memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>

enum {
    STACK_BYTES = 1 << 20,
    /* Wide enough that a large local array does not step over it. */
    STACK_GUARD = 1 << 20,
    SIGNAL_STACK_BYTES = 128 << 10,
};

/* Gives the thread a second stack, on which the overflow of its first can be handled. */
static bool prepare_stacks(Engine *engine)
{
    pthread_attr_t attributes;
    void *floor = NULL;
    size_t bytes = 0;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return false;
    pthread_attr_getstack(&attributes, &floor, &bytes);
    pthread_attr_destroy(&attributes);
    engine->stack_floor = floor;
    /* Page faults take so long that a runaway recursion would be cut as slow before it overflowed.
     */
    if (engine->list == LIST_REALTIME)
        memory_touch(floor, bytes);

    stack_t second = {.ss_sp = mmap(NULL, SIGNAL_STACK_BYTES, PROT_READ | PROT_WRITE,
                                    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                      .ss_size = SIGNAL_STACK_BYTES};
    if (second.ss_sp == MAP_FAILED)
        return false;
    memory_touch(second.ss_sp, SIGNAL_STACK_BYTES);
    return sigaltstack(&second, NULL) == 0;
}

static bool make_ticker(timer_t *ticker)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = GUARD_TICK_SIGNAL};
    event._sigev_un._tid = gettid();
    return timer_create(CLOCK_MONOTONIC, &event, ticker) == 0;
}

static void *run_thread(void *argument)
{
    Engine *engine = argument;
    timer_t ticker = {0};
    if (!prepare_stacks(engine) || (engine->list == LIST_TIMESHARE && !make_ticker(&ticker)))
        _exit(EXIT_FAILURE);
    prctl(PR_SET_NAME, engine->list == LIST_REALTIME ? "rtm-realtime" : "rtm-timeshare");
    guard_adopt_thread(engine);
    atomic_store(&engine->shared_list->thread, gettid());
    doorbell_ring(&engine->commits_done);
    if (engine->list == LIST_REALTIME)
        realtime_loop(engine);
    timeshare_loop(engine, ticker);
}

static void await_engine(Engine *engine, uint32_t done_before)
{
    while (atomic_load(&engine->commits_done) == done_before)
        futex_wait(&engine->commits_done, done_before, NO_DEADLINE);
}

static bool start_thread(Engine *engine)
{
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setguardsize(&attributes, STACK_GUARD);
    bool started = pthread_create(&thread, &attributes, run_thread, engine) == 0;
    pthread_attr_destroy(&attributes);
    if (started)
        await_engine(engine, 0);
    return started;
}

Engine *engine_start(ListIndex list, SharedState *shared, Tables *tables, size_t cache_bytes)
{
    Engine *engine = memory_new(sizeof *engine);
    tables->blocks[BLOCK_CACHE + list] = memory_new(cache_bytes);
    if (engine && tables->blocks[BLOCK_CACHE + list]) {
        engine->frame.size = sizeof engine->frame;
        engine->frame.calls = &frame_calls;
        engine->list = list;
        engine->shared = shared;
        engine->shared_list = &shared->lists[list];
        engine->tables = tables;
        engine->held.end = &engine->held.first;
        memory_touch(engine->shared_list, sizeof *engine->shared_list);
        if (start_thread(engine))
            return engine;
    }
    free(engine);
    return NULL;
}

static void unload(const Loaded *loaded, const Loaded *successor)
{
    if (loaded->program)
        munmap((void *)loaded->program, loaded->program->bytes);
    free(loaded->cursors);
    if (loaded->spill != successor->spill)
        free(loaded->spill);
}

static bool crosses(const Program *program)
{
    const TaskProgram *task = program_first_task(program);
    for (uint32_t i = 0; i < program->task_count; i++, task = program_next_task(task))
        for (uint32_t j = 0; j < task->bridge_count; j++)
            if (!program_bridges(task)[j].local)
                return true;
    return false;
}

static bool load(const Engine *engine, int file, const Loaded *before, Loaded *loaded)
{
    struct stat status;
    const Program *program =
        fstat(file, &status) == 0 ? memory_map(file, (size_t)status.st_size, false) : NULL;
    if (!program)
        return false;
    bool same_spill = before->program && before->program->spill_bytes == program->spill_bytes;
    *loaded =
        (Loaded){program, memory_new(program->end_count * sizeof(Cursor)),
                 same_spill ? before->spill : memory_new(program->spill_bytes), crosses(program)};
    if (!loaded->cursors || !loaded->spill) {
        unload(loaded, before);
        return false;
    }
    if (!before->program || program->slots > before->program->slots) {
        memory_touch(engine->tables->tasks, program->slots * sizeof(TaskState));
        memory_touch(engine->shared->tasks, program->slots * sizeof(TaskMeter));
    }
    return true;
}

bool engine_commit(Engine *engine, Commit *commit, int program)
{
    /* The engine changes this only while it is taking a commit. */
    Loaded before = engine->loaded;
    Loaded loaded = {0};
    if (program >= 0 && !load(engine, program, &before, &loaded))
        return false;
    commit->loaded = program >= 0 ? &loaded : NULL;

    uint32_t done_before = atomic_load(&engine->commits_done);
    atomic_store(&engine->commit, commit);
    doorbell_ring(&engine->shared_list->doorbell);
    await_engine(engine, done_before);

    commit->loaded = NULL;
    if (program >= 0)
        unload(&before, &loaded);
    return true;
}
