#include "guard.h"

#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

enum {
    HANG_NS = 2 * NS_PER_SECOND, /* for one block of a timeshare task */
    /* A fault this close to the end of the stack is an overflow. */
    STACK_REACH = 1 << 20,
};

/* Signal handlers get no argument of ours. */
static SharedState *shared_state;
static _Thread_local Engine *this_engine;

/* Denormals cost a hundred times as much, so they are flushed. A module may have changed the mode,
 * and leaving a signal handler by a jump resets it. */
static void set_float_mode(void)
{
#if defined(__x86_64__)
    enum {
        FLUSH_AND_MASK_ALL = 0x9FC0,
        STICKY_FLAGS = 0x3F
    };
    if ((_mm_getcsr() & ~(unsigned)STICKY_FLAGS) != FLUSH_AND_MASK_ALL)
        _mm_setcsr(FLUSH_AND_MASK_ALL);
#elif defined(__aarch64__)
    const uint64_t flush = 1U << 24;
    uint64_t mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    if (mode != flush)
        __asm__ volatile("msr fpcr, %0" : : "r"(flush));
#endif
}

DSPStopReason guard_call(Engine *engine, void (*attempt)(Engine *))
{
    engine->abandoned = kdspNotStopped;
    METER_SET(engine->shared_list->started_ns, engine->now_ns);
    /* The mask is not saved, since that is a system call; the handlers leave it alone. */
    if (sigsetjmp(engine->escape, 0) == 0) {
        uint64_t token = (uint64_t)++engine->run_serial << 32 | (engine->run.task->slot + 1);
        atomic_store_explicit(&engine->shared_list->running, token, memory_order_release);
        engine->guarded = true;
        attempt(engine);
        engine->guarded = false;
    }
    METER_SET(engine->shared_list->running, 0);
    set_float_mode();
    return engine->abandoned;
}

_Noreturn void guard_abandon(Engine *engine, DSPStopReason reason)
{
    engine->guarded = false;
    engine->abandoned = reason;
    siglongjmp(engine->escape, 1);
}

static uint32_t owner_by_name(void)
{
    char name[16] = "";
    prctl(PR_GET_NAME, name);
    size_t length = strlen(GUARD_HOOK_NAME);
    return strncmp(name, GUARD_HOOK_NAME, length) == 0 ? (uint32_t)strtoul(name + length, NULL, 10)
                                                       : NO_INSTANCE;
}

static void take_the_blame(void)
{
    Blame blame = gettid() == getpid() ? BLAME_SERVICE : BLAME_OWN_THREAD;
    if (this_engine)
        blame = this_engine->list == LIST_REALTIME ? BLAME_REALTIME : BLAME_TIMESHARE;
    METER_SET(shared_state->thread_owner, owner_by_name());
    METER_SET(shared_state->blame, blame);
}

static DSPStopReason reason_for(const Engine *engine, int number, const siginfo_t *info)
{
    if (number == SIGFPE)
        return kdspStopArithmetic;
    if (number == SIGABRT)
        return kdspStopAbort;
    uintptr_t below_floor = (uintptr_t)engine->stack_floor - (uintptr_t)info->si_addr;
    return number == SIGSEGV && below_floor <= STACK_REACH ? kdspStopStackOverflow : kdspStopCrash;
}

static void on_fault(int number, siginfo_t *info, void *context)
{
    (void)context;
    Engine *engine = this_engine;
    if (engine && engine->guarded)
        guard_abandon(engine, reason_for(engine, number, info));
    take_the_blame();
    signal(number, SIG_DFL);
    raise(number);
}

/* The run that the watchdog meant may have ended since it looked. */
static void on_cut(int number)
{
    (void)number;
    Engine *engine = this_engine;
    if (engine && engine->guarded &&
        METER_GET(shared_state->cut) == METER_GET(engine->shared_list->running))
        guard_abandon(engine,
                      METER_GET(shared_state->cut_is_hang) ? kdspStopHang : kdspStopOverrun);
}

/* A run is charged the time that it computes or sleeps, and not the time that it is kept waiting.
 */
static void on_tick(int number)
{
    (void)number;
    static uint32_t serial;
    static int64_t used_before_ns;
    static int64_t charged_ns;
    static long sleeps_before;
    Engine *engine = this_engine;
    struct rusage usage;
    if (!engine || !engine->guarded || getrusage(RUSAGE_THREAD, &usage) != 0)
        return;
    int64_t used_ns = guard_thread_time();
    int64_t since_ns = usage.ru_nvcsw == sleeps_before ? used_ns - used_before_ns : GUARD_TICK_NS;
    charged_ns = serial == engine->run_serial ? charged_ns + since_ns : 0;
    serial = engine->run_serial;
    used_before_ns = used_ns;
    sleeps_before = usage.ru_nvcsw;
    if (charged_ns >= HANG_NS)
        guard_abandon(engine, kdspStopHang);
}

int64_t guard_thread_time(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (int64_t)used.tv_sec * NS_PER_SECOND + used.tv_nsec;
}

void guard_install(SharedState *shared)
{
    shared_state = shared;
    atexit(take_the_blame);

    const int flags = SA_ONSTACK | SA_NODEFER | SA_RESTART;
    const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGSYS};
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = flags | SA_SIGINFO};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigaction(faults[i], &action, NULL);
    sigaction(SHARED_CUT_SIGNAL, &(struct sigaction){.sa_handler = on_cut, .sa_flags = flags},
              NULL);
    sigaction(GUARD_TICK_SIGNAL, &(struct sigaction){.sa_handler = on_tick, .sa_flags = flags},
              NULL);
}

void guard_adopt_thread(Engine *engine)
{
    this_engine = engine;
    set_float_mode();
}
