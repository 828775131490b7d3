/* The event loop's side of the frame clock. */
#include "clock_state.h"

#include <stdlib.h>
#include <string.h>

enum {
    STACK_BYTES = 512 << 10
};

/* Waits until the clock's thread has made `flag` equal `wanted`. */
static void await_flag(Clock *clock, const _Atomic bool *flag, bool wanted)
{
    for (;;) {
        uint32_t rung = atomic_load(&clock->answered);
        if (atomic_load(flag) == wanted)
            return;
        /* Leaving the board rings nothing, since that happens in every frame. */
        board_wait(&clock->answered, rung, board_now() + NS_PER_SECOND / 5000);
    }
}

static bool start_thread(Clock *clock)
{
    pthread_attr_t attributes;
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    bool started = pthread_create(&clock->thread, &attributes, clock_run, clock) == 0;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

Clock *clock_new(Sound *sound, bool stepped, Board *const *boards, size_t count,
                 void (*wake)(void *), void *context)
{
    Clock *clock = count > 0 ? calloc(1, sizeof *clock) : NULL;
    if (!clock)
        return NULL;
    clock->sound = sound;
    clock->stepped = stepped;
    clock->board = clock->watchdog.board = boards[0];
    clock->watchdog.stat = clock->watchdog.schedstat = -1;
    clock->overhead_ns = CLOCK_FIRST_OVERHEAD_NS;
    clock->wake = wake;
    clock->context = context;
    atomic_store(&clock->wants_parking, true);
    if (!start_thread(clock)) {
        free(clock);
        return NULL;
    }
    await_flag(clock, &clock->parked, true);
    return clock;
}

void clock_free(Clock *clock)
{
    if (!clock)
        return;
    atomic_store(&clock->wants_end, true);
    clock_park(clock);
    board_ring(&clock->doorbell);
    pthread_join(clock->thread, NULL);
    watchdog_close_files(&clock->watchdog);
    free(clock);
}

uint32_t clock_take_news(Clock *clock)
{
    return atomic_exchange(&clock->news, 0);
}

void clock_park(Clock *clock)
{
    atomic_store(&clock->wants_parking, true);
    board_ring(&clock->doorbell);
    await_flag(clock, &clock->parked, true);
}

void clock_resume(Clock *clock, const SoundConfig *gear)
{
    if (!atomic_load(&clock->parked))
        return;
    size_t bytes = (size_t)gear->frame * gear->channels * sizeof(float);
    clock->frame = gear->frame;
    clock->channels = gear->channels;
    clock->watchdog.frame_ns = (int64_t)NS_PER_SECOND * gear->frame / gear->rate;
    memset(clock->input, 0, bytes);
    memset(clock->output, 0, bytes);
    memset(clock->board->input, 0, bytes);
    atomic_store(&clock->wants_parking, false);
    atomic_store(&clock->parked, false);
    board_ring(&clock->doorbell);
}

void clock_attach(Clock *clock, size_t dsp, int pid)
{
    (void)dsp;
    watchdog_attach(&clock->watchdog, pid);
    board_ring(&clock->doorbell);
}

void clock_detach(Clock *clock, size_t dsp)
{
    (void)dsp;
    atomic_store(&clock->watchdog.attached, false);
    /* A number that is no order's, to end a wait that is just beginning. */
    atomic_fetch_xor(&clock->board->served, 1U << 31);
    board_wake(&clock->board->served);
    await_flag(clock, &clock->on_board, false);
}

void clock_step_to(Clock *clock, uint64_t target)
{
    atomic_store(&clock->target, target);
    board_ring(&clock->doorbell);
}

uint64_t clock_steps_done(const Clock *clock)
{
    return atomic_load(&clock->steps_done);
}

uint64_t clock_frames(const Clock *clock)
{
    return METER_GET(clock->frames);
}

uint64_t clock_last_audible_frame(const Clock *clock)
{
    return METER_GET(clock->audible_frame);
}

uint64_t clock_late_frames(const Clock *clock, size_t dsp)
{
    (void)dsp;
    return METER_GET(clock->late_frames);
}

uint64_t clock_overhead_ns(const Clock *clock, size_t dsp)
{
    (void)dsp;
    return METER_GET(clock->overhead_ns);
}

int clock_thread(const Clock *clock, size_t dsp)
{
    (void)dsp;
    return atomic_load(&clock->thread_id);
}

Watchdog *clock_watchdog(Clock *clock, size_t dsp)
{
    (void)dsp;
    return &clock->watchdog;
}

void clock_cue(Clock *clock, uint64_t cue)
{
    atomic_store(&clock->board->cue_frame, atomic_load(&clock->board->frame));
    atomic_store(&clock->board->cue, cue);
}
