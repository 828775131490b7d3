/* The frame clock's thread. It neither allocates, locks nor logs. */
#include "clock_state.h"

#include <math.h>
#include <string.h>
#include <sys/prctl.h>

enum {
    BATCH_SAMPLES = 65536,
    SILENT_BATCH_FRAMES = 1024, /* when no samples need carrying */
    CATCH_UP_NS = 200000,
};

static void tell(Clock *clock, ClockNews news)
{
    atomic_fetch_or(&clock->news, news);
    clock->wake(clock->context);
}

static size_t frame_samples(const Clock *clock)
{
    return (size_t)clock->frame * clock->channels;
}

/* Neither the DSP nor the device is trusted to give numbers. */
static void copy_finite(float *restrict to, const float *restrict from, size_t count)
{
    memcpy(to, from, count * sizeof *to);
    for (size_t i = 0; i < count; i++)
        to[i] = fabsf(to[i]) < INFINITY ? to[i] : 0;
}

/* Has the DSP run frames `*done` to `count` of `clock->input`, and collects those that it does. */
static Verdict exchange(Clock *clock, uint32_t *done, uint32_t count)
{
    Board *board = clock->board;
    bool carries_input = !sound_input_is_null(clock->sound);
    bool carries_output = !sound_output_is_null(clock->sound);
    size_t first = *done * frame_samples(clock);
    if (carries_input)
        copy_finite(board->input + first, clock->input + first,
                    (count - *done) * frame_samples(clock));
    METER_SET(board->silent_input, !carries_input);
    METER_SET(board->unwanted_output, !carries_output);
    METER_SET(board->delivered, *done);
    METER_SET(board->count, count);

    /* A new DSP takes order 0 as served. */
    clock->order += clock->order == UINT32_MAX ? 2 : 1;
    int64_t started_ns = board_now();
    atomic_store(&board->ordered, clock->order);
    board_ring(&board->lists[LIST_REALTIME].doorbell);
    Verdict verdict = clock->stepped
                          ? watchdog_await_steps(&clock->watchdog, clock->order)
                          : watchdog_await_frame(&clock->watchdog, clock->order, started_ns);

    uint32_t delivered = atomic_load(&board->delivered);
    delivered = delivered < *done ? *done : delivered > count ? count : delivered;
    if (carries_output)
        copy_finite(clock->output + first, board->output + first,
                    (delivered - *done) * frame_samples(clock));
    *done = delivered;
    return verdict;
}

static void exchange_if_attached(Clock *clock, uint32_t *done, uint32_t count)
{
    atomic_store(&clock->on_board, true);
    if (atomic_load(&clock->watchdog.attached) && exchange(clock, done, count) == VERDICT_LOST)
        watchdog_kill(&clock->watchdog);
    atomic_store(&clock->on_board, false);
}

static void write_frames(Clock *clock, uint32_t count)
{
    sound_write(clock->sound, clock->output, count);
    if (sound_has_failure(clock->sound))
        tell(clock, CLOCK_SOUND_FAILED);
}

/* ---- Real time ---- */

/* The last frame again, backwards and fading, which carries on from its last sample. */
static void fade_out(Clock *clock)
{
    for (uint32_t i = 0; i < (clock->frame + 1) / 2; i++) {
        uint32_t mirror = clock->frame - 1 - i;
        for (uint32_t channel = 0; channel < clock->channels; channel++) {
            float *early = &clock->output[i * clock->channels + channel];
            float *late = &clock->output[mirror * clock->channels + channel];
            float was_early = *early;
            float was_late = *late;
            *early = was_late * (float)mirror / (float)clock->frame;
            *late = was_early * (float)i / (float)clock->frame;
        }
    }
}

/* A running median: one small step towards each sample, so that a stall hardly moves it. */
static void note_overhead(Clock *clock, int64_t sample_ns)
{
    uint64_t median = METER_GET(clock->overhead_ns);
    uint64_t step = median / 32 + 16;
    if (sample_ns > (int64_t)median)
        METER_SET(clock->overhead_ns, median + step);
    else if (median > step)
        METER_SET(clock->overhead_ns, median - step);
}

/* Above -80 dBFS, which 16-bit dither is not. */
static bool is_audible(const Clock *clock)
{
    size_t count = sound_output_is_null(clock->sound) ? 0 : frame_samples(clock);
    for (size_t i = 0; i < count; i++)
        if (fabsf(clock->output[i]) > 1e-4F)
            return true;
    return false;
}

static void run_frame(Clock *clock)
{
    int64_t started_ns = board_now();
    uint32_t done = 0;
    sound_read(clock->sound, clock->input, 1);
    exchange_if_attached(clock, &done, 1);
    if (!done && clock->sounding)
        fade_out(clock);
    else if (!done)
        memset(clock->output, 0, frame_samples(clock) * sizeof(float));
    clock->sounding = done;
    write_frames(clock, 1);

    int64_t elapsed_ns = board_now() - started_ns;
    if (!done || elapsed_ns > clock->watchdog.frame_ns)
        METER_ADD(clock->late_frames, 1);
    else
        note_overhead(clock, elapsed_ns - METER_GET(clock->board->lists[LIST_REALTIME].tasks_ns));
    METER_ADD(clock->frames, 1);
    if (is_audible(clock))
        METER_SET(clock->audible_frame, METER_GET(clock->frames));
    if (METER_GET(clock->frames) % CLOCK_WINDOW_FRAMES == 0)
        tell(clock, CLOCK_WINDOW);
}

static void tick(Clock *clock)
{
    SoundStatus status = sound_wait(clock->sound);
    if (status == SOUND_STUCK) {
        atomic_store(&clock->wants_parking, true);
        tell(clock, CLOCK_SOUND_STUCK);
        return;
    }
    if (status != SOUND_OK)
        tell(clock, status == SOUND_GONE ? CLOCK_SOUND_GONE : CLOCK_SKIPPED);
    run_frame(clock);
}

/* ---- Stepping ---- */

static uint32_t batch_frames(const Clock *clock, uint64_t owed)
{
    bool carries = !sound_input_is_null(clock->sound) || !sound_output_is_null(clock->sound);
    uint64_t most = carries ? BATCH_SAMPLES / frame_samples(clock) : SILENT_BATCH_FRAMES;
    return (uint32_t)(most == 0 ? 1 : owed < most ? owed : most);
}

/* A frame that a dying DSP did not deliver is run again on the next. */
static void run_batch(Clock *clock, uint32_t count)
{
    uint32_t done = 0;
    if (!sound_input_is_null(clock->sound))
        sound_read(clock->sound, clock->input, count);
    for (;;) {
        uint32_t rung = atomic_load(&clock->doorbell);
        exchange_if_attached(clock, &done, count);
        bool attached = atomic_load(&clock->watchdog.attached);
        if (done == count || (!attached && atomic_load(&clock->wants_parking)))
            break;
        /* If it is attached, it stopped early for the event loop to collect its events. */
        board_wait(&clock->doorbell, rung, attached ? board_now() + CATCH_UP_NS : BOARD_FOR_EVER);
    }
    if (!sound_output_is_null(clock->sound))
        write_frames(clock, done);
    if (atomic_fetch_add(&clock->steps_done, done) + done >= atomic_load(&clock->target))
        tell(clock, CLOCK_STEPPED);
}

static void step(Clock *clock, uint32_t rung)
{
    uint64_t done = atomic_load(&clock->steps_done);
    uint64_t target = atomic_load(&clock->target);
    if (done < target)
        run_batch(clock, batch_frames(clock, target - done));
    else
        board_wait(&clock->doorbell, rung, BOARD_FOR_EVER);
}

/* ---- The thread ---- */

/* False if it is to end. */
static bool park(Clock *clock)
{
    atomic_store(&clock->parked, true);
    board_ring(&clock->answered);
    for (;;) {
        uint32_t rung = atomic_load(&clock->doorbell);
        if (!atomic_load(&clock->parked))
            return true;
        if (atomic_load(&clock->wants_end))
            return false;
        board_wait(&clock->doorbell, rung, BOARD_FOR_EVER);
    }
}

void *clock_run(void *argument)
{
    Clock *clock = argument;
    prctl(PR_SET_NAME, "rtm-clock");
    prctl(PR_SET_TIMERSLACK, 1UL);
    atomic_store(&clock->thread_id, gettid());
    for (;;) {
        uint32_t rung = atomic_load(&clock->doorbell);
        if (atomic_load(&clock->wants_parking)) {
            if (!park(clock))
                return NULL;
        } else if (clock->stepped) {
            step(clock, rung);
        } else {
            tick(clock);
        }
    }
}
