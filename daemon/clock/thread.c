/* The frame clock's main thread. It neither allocates, locks nor logs. */
#include "device/sound.h"
#include "lane.h"
#include "lockstep.h"

#include <math.h>
#include <string.h>
#include <sys/prctl.h>

enum {
    BATCH_SAMPLES = 65536,
    SILENT_BATCH_FRAMES = 1024, /* when no samples need carrying */
};

static void tell(Clock *clock, ClockNews news)
{
    atomic_fetch_or(&clock->news, news);
    clock->wake(clock->context);
}

/* A cue stays in every beat until the next, so a DSP that skips frames still learns of it. */
static void begin_beat(Clock *clock, uint32_t count, int64_t started_ns)
{
    Beat *beat = &clock->beat;
    beat->frame += beat->count;
    beat->count = count;
    beat->started_ns = started_ns;
    uint64_t cue = atomic_load(&clock->cue);
    if (cue != beat->cue) {
        beat->cue = cue;
        beat->cue_frame = beat->frame;
    }
    lockstep_begin(clock);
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

/* Above -80 dBFS, which 16-bit dither is not. */
static bool is_audible(const Clock *clock)
{
    size_t count = sound_is_null(clock->sound, SOUND_OUTPUT) ? 0 : clock_frame_samples(clock);
    for (size_t i = 0; i < count; i++)
        if (fabsf(clock->output[i]) > 1e-4F)
            return true;
    return false;
}

static void run_frame(Clock *clock)
{
    Lane *first = clock->lanes;
    lockstep_await_frame(clock);
    begin_beat(clock, 1, monotonic_now());
    sound_read(clock->sound, clock->input, 1);
    lane_run_frame(first, &clock->beat);
    if (!first->done && clock->sounding)
        fade_out(clock);
    else if (!first->done)
        memset(clock->output, 0, clock_frame_samples(clock) * sizeof(float));
    clock->sounding = first->done;
    write_frames(clock, 1);

    lane_meter_frame(first, &clock->beat);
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
    bool carries =
        !sound_is_null(clock->sound, SOUND_INPUT) || !sound_is_null(clock->sound, SOUND_OUTPUT);
    uint64_t most = carries ? BATCH_SAMPLES / clock_frame_samples(clock) : SILENT_BATCH_FRAMES;
    return (uint32_t)(most == 0 ? 1 : owed < most ? owed : most);
}

static void run_batch(Clock *clock, uint32_t count)
{
    Lane *first = clock->lanes;
    if (!sound_is_null(clock->sound, SOUND_INPUT))
        sound_read(clock->sound, clock->input, count);
    begin_beat(clock, count, 0);
    if (!first->has_thread)
        lane_run_batch(first, &clock->beat);
    lockstep_await_all(clock);
    if (!sound_is_null(clock->sound, SOUND_OUTPUT))
        write_frames(clock, first->done);
    if (atomic_fetch_add(&clock->steps_done, first->done) + first->done >=
        atomic_load(&clock->target))
        tell(clock, CLOCK_STEPPED);
}

static bool are_all_attached(const Clock *clock)
{
    for (size_t i = 0; i < clock->lane_count; i++)
        if (!atomic_load(&clock->lanes[i].watchdog.attached))
            return false;
    return true;
}

static void step(Clock *clock, uint32_t rung)
{
    uint64_t done = atomic_load(&clock->steps_done);
    uint64_t target = atomic_load(&clock->target);
    if (done < target && are_all_attached(clock))
        run_batch(clock, batch_frames(clock, target - done));
    else
        futex_wait(&clock->doorbell, rung, NO_DEADLINE);
}

/* ---- The thread ---- */

/* False if it is to end. */
static bool park(Clock *clock)
{
    lockstep_await_all(clock);
    atomic_store(&clock->parked, true);
    doorbell_ring(&clock->answered);
    for (;;) {
        uint32_t rung = atomic_load(&clock->doorbell);
        if (!atomic_load(&clock->parked))
            return true;
        if (atomic_load(&clock->wants_end))
            return false;
        futex_wait(&clock->doorbell, rung, NO_DEADLINE);
    }
}

void *clock_run(void *argument)
{
    Clock *clock = argument;
    prctl(PR_SET_NAME, "rtm-clock");
    if (!clock->lanes->has_thread)
        lane_adopt(clock->lanes);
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
