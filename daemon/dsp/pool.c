#include "pool.h"

#include "clock/clock_memory.h"
#include "manager/manager.h"

static void on_clock_news(uv_async_t *async)
{
    Rack *rack = async->data;
    uint32_t news = clock_take_news(rack->clock);
    if (news & CLOCK_SOUND_STUCK) {
        rack->sound_stuck = true;
        dsp_reset(&rack->dsps[0], "the sound device was stuck");
    }
    if (news & CLOCK_SOUND_GONE)
        rack_drop_card(rack);

    Problem problem;
    if (news & CLOCK_SOUND_FAILED && sound_take_failure(rack->sound, &problem))
        rack_report_sound_error(rack, &problem);
    if (news & CLOCK_SKIPPED)
        manager_notify(rack->manager, (Notice){.kind = kdspFrameSkippedMessage},
                       "a frame was too late for the sound device");
    if (news & (CLOCK_WINDOW | CLOCK_STEPPED))
        rack_read_meters(rack);
    if (news & CLOCK_WINDOW)
        rack_consider_idling(rack);
    if (news & CLOCK_STEPPED) {
        EACH_DSP (dsp, rack)
            dsp_collect_events(dsp);
        rack->listener.on_stepped(rack->listener.context);
    }
}

static void wake_loop(void *context)
{
    uv_async_send(context);
}

bool rack_open(Rack *rack, Problem *problem)
{
    Board *boards[MAX_DSPS];
    rack->clock_news.data = rack->card_timer.data = rack;
    uv_timer_init(rack->loop, &rack->card_timer);
    int result = uv_async_init(rack->loop, &rack->clock_news, on_clock_news);
    if (result == 0)
        result = errand_open(&rack->card_errand, rack->loop, rack);
    if (result != 0)
        return problem_set(problem, kdspSystemError, "cannot watch the clock: %s",
                           uv_strerror(result));
    for (uint32_t i = 0; i < rack->manager->dsp_count; i++) {
        if (!dsp_open(&rack->dsps[rack->count++], rack, i, problem))
            return false;
        boards[i] = rack->dsps[i].board;
    }
    rack->clock = clock_new(rack->sound, rack->sound_config.stepped, boards, rack->count, wake_loop,
                            &rack->clock_news);
    if (!rack->clock)
        return problem_set(problem, kdspSystemError, "cannot start the frame clock's threads");
    EACH_DSP (dsp, rack)
        dsp_start(dsp);
    return true;
}

bool rack_is_ready(const Rack *rack)
{
    EACH_DSP (dsp, rack)
        if (dsp->state != DSP_UP || dsp->pending.count > 0)
            return false;
    return true;
}

void rack_resume_clock(Rack *rack)
{
    EACH_DSP (dsp, rack)
        if (!dsp->ever_up)
            return;
    if (!rack->clock_held && !rack->idling && !rack->sound_stuck && !rack->card_errand.running)
        clock_resume(rack->clock, &rack->sound_config);
}

bool rack_shift_sound(Rack *rack, Gear gear, Problem *problem)
{
    rack->clock_held = true;
    errand_await(&rack->card_errand);
    rack->idling = false;
    clock_park(rack->clock);
    bool reopened = sound_reopen(rack->sound, gear.rate, gear.frame, problem);
    rack_await_card(rack);
    if (!reopened)
        return false;
    rack->sound_config.rate = gear.rate;
    rack->sound_config.frame = gear.frame;
    return true;
}

void rack_release_clock(Rack *rack)
{
    if (rack->clock_held && !rack->sound_config.stepped)
        clock_hold_memory(rack->clock, &rack->sound_config);
    if (rack->clock_held)
        clock_resume(rack->clock, &rack->sound_config);
    rack->clock_held = false;
}

void rack_close(Rack *rack)
{
    if (!rack->loop)
        return;
    errand_close(&rack->card_errand);
    clock_free(rack->clock);
    rack->clock = NULL;
    EACH_DSP (dsp, rack)
        dsp_close(dsp);
    uv_close((uv_handle_t *)&rack->card_timer, NULL);
    if (rack->clock_news.loop)
        uv_close((uv_handle_t *)&rack->clock_news, NULL);
}
