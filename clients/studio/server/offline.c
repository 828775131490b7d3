#include "offline.h"

#include "methods.h"

static DSPDevice *live_open(Workshop *workshop)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .name = "rtm studio"};
    if (!workshop->live)
        DSPOpenCPUDevice(&options, &workshop->live);
    return workshop->live;
}

static DSPPrivateOptions gear_choose(Workshop *workshop, size_t dsps)
{
    DSPDeviceInfo live = {DSP_SIZED(DSPDeviceInfo), .count = dsps};
    if (live_open(workshop))
        DSPUpdateCPUDeviceInfo(workshop->live, &live);
    return (DSPPrivateOptions){DSP_SIZED(DSPPrivateOptions),
                               .rate = live.rate,
                               .frame = live.frame,
                               .channels = live.channels,
                               .cache = live.cache,
                               .no_admission = true,
                               .dsps = live.count};
}

static bool gears_match(const DSPPrivateOptions *a, const DSPPrivateOptions *b)
{
    return a->rate == b->rate && a->frame == b->frame && a->channels == b->channels &&
           a->cache == b->cache && a->dsps == b->dsps;
}

DSPDevice *workshop_require_trial(Call *call, size_t dsps)
{
    Workshop *workshop = call->workshop;
    DSPPrivateOptions gear = gear_choose(workshop, dsps);
    /* Dropping its messages also shows whether it is still there. */
    if (workshop->trial && gears_match(&gear, &workshop->gear) &&
        !DSPDispatchMessages(workshop->trial, 0, NULL, NULL))
        return workshop->trial;
    DSPCloseCPUDevice(workshop->trial);
    workshop->gear = gear;
    call_check(call, DSPOpenPrivateDevice(&gear, &workshop->trial));
    return workshop->trial;
}

DSPDevice *workshop_require_any(Call *call)
{
    DSPDevice *live = live_open(call->workshop);
    return live ? live : workshop_require_trial(call, 0);
}

static void workshop_serve(Workshop *workshop, Call *call, Page *page)
{
    call->workshop = workshop;
    call->method->run(call);
    call_answer(call, page);
    DSPCloseCPUDevice(workshop->live);
    workshop->live = NULL;
}

void *workshop_run(void *page)
{
    Workshop workshop = {0};
    while (page_wait(page, WORKSHOP_LANE, -1, -1)) {
        Call *call = page_take_call(page, WORKSHOP_LANE);
        if (call)
            workshop_serve(&workshop, call, page);
    }
    DSPCloseCPUDevice(workshop.trial);
    page_release(page);
    return NULL;
}
