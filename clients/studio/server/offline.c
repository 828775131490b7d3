#include "offline.h"

static DSPDevice *running_open(Offline *offline)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .name = "rtm studio"};
    if (!offline->running)
        DSPOpenCPUDevice(&options, &offline->running);
    return offline->running;
}

static DSPPrivateOptions gear_choose(Offline *offline, size_t dsps)
{
    DSPDeviceInfo running = {DSP_SIZED(DSPDeviceInfo), .count = dsps};
    if (running_open(offline))
        DSPUpdateCPUDeviceInfo(offline->running, &running);
    return gear_imitate(&running);
}

static bool gears_match(const DSPPrivateOptions *a, const DSPPrivateOptions *b)
{
    return a->rate == b->rate && a->frame == b->frame && a->channels == b->channels &&
           a->cache == b->cache && a->dsps == b->dsps;
}

DSPDevice *offline_require_trial(Call *call, size_t dsps)
{
    Offline *offline = call->offline;
    DSPPrivateOptions gear = gear_choose(offline, dsps);
    /* Dropping its messages also shows whether it is still there. */
    if (offline->trial && gears_match(&gear, &offline->gear) &&
        !DSPDispatchMessages(offline->trial, 0, NULL, NULL))
        return offline->trial;
    DSPCloseCPUDevice(offline->trial);
    offline->gear = gear;
    call_check(call, DSPOpenPrivateDevice(&gear, &offline->trial));
    return offline->trial;
}

DSPDevice *offline_require_any(Call *call)
{
    DSPDevice *running = running_open(call->offline);
    return running ? running : offline_require_trial(call, 0);
}

void *offline_run(void *page)
{
    Offline offline = {0};
    while (page_wait(page, OFFLINE_WORKER, -1, -1)) {
        Call *call = page_take_call(page, OFFLINE_WORKER);
        if (!call)
            continue;
        call->offline = &offline;
        call->method->run(call);
        page_answer(page, call);
        DSPCloseCPUDevice(offline.running);
        offline.running = NULL;
    }
    DSPCloseCPUDevice(offline.trial);
    page_release(page);
    return NULL;
}
