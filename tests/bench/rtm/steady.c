#include "steady.h"

enum {
    /* So deep that a busy machine does not starve this process into spoiling a frame itself. */
    FIFO_FRAMES = 4 * FRAMES_PER_SECOND,
    PUMP_NS = 4 * FRAME_NS,
    ORIGIN_LOOKS = 200,
};

static void pump(Steady *steady)
{
    float frame[FRAME_SAMPLES];
    while (scene_read(steady->tap.fifo, frame))
        tally_add(&steady->tally, frame);
    for (;; steady->written++) {
        pattern_make(frame, steady->written);
        for (size_t i = 0; i < FRAME_SAMPLES; i++)
            frame[i] = -frame[i];
        if (!scene_write(steady->player.fifo, frame))
            return;
    }
}

Steady steady_start(DSPDevice *device)
{
    Steady steady = {.player = scene_player(device, "gain", "{\"invert\": true}", FIFO_FRAMES),
                     .tap = scene_tap(device, FIFO_FRAMES)};
    pump(&steady);
    MUST(StdSndInsertTask(steady.player.task, kdspPlayPoint));
    MUST(StdSndInsertTask(steady.tap.task, kdspOutputPoint));
    MUST(DSPTaskToSynchronize(steady.player.task, 0, true));
    MUST(DSPTaskToSynchronize(steady.tap.task, 0, true));
    MUST(DSPSynchronizeTasks(device));
    return steady;
}

void steady_play(Steady *steady, int frames)
{
    for (int64_t end = trial_now_ns() + (int64_t)frames * FRAME_NS; trial_now_ns() < end;) {
        trial_sleep_ns(PUMP_NS);
        pump(steady);
    }
}

/* A late look or a late frame can only make the estimate later, so the earliest is the best. */
int64_t steady_origin_ns(Steady *steady)
{
    int64_t earliest = INT64_MAX;
    for (int look = 0; look < ORIGIN_LOOKS; look++) {
        trial_sleep_ns(FRAME_NS / 10);
        pump(steady);
        int64_t origin = trial_now_ns() - (int64_t)steady->tally.heard * FRAME_NS;
        earliest = origin < earliest ? origin : earliest;
    }
    return earliest;
}

uint32_t steady_missing(Steady *steady, int64_t origin_ns)
{
    int64_t behind_ns = steady_origin_ns(steady) - origin_ns;
    return behind_ns > 0 ? (uint32_t)((behind_ns + FRAME_NS / 2) / FRAME_NS) : 0;
}
