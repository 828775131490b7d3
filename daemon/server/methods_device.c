#include "methods.h"

#include "manager/gear.h"
#include "manager/model/standard.h"
#include "params.h"
#include "report.h"

static bool device_info(Request *request)
{
    report_device(request->pool, request->queue->services->sound, request->result);
    return true;
}

static bool status(Request *request)
{
    bool detail = false;
    if (!param_boolean(request, "detail", OPTIONAL, &detail))
        return false;
    report_status(request->pool, request->queue->services->sound, detail, request->result);
    return true;
}

static bool wake_timeshare(Request *request)
{
    pool_wake_timeshare(request->pool);
    return true;
}

static bool prepare_steps(Request *request)
{
    double frames = 0;
    if (!param_whole(request, "frames", REQUIRED, 0, 0x1p53, &frames))
        return false;
    if (!sound_config(request->queue->services->sound)->stepped)
        return problem_set(&request->problem, kdspWrongState,
                           "this rtmd runs in real time; stepping needs --clock stepped");
    steps_add(&request->queue->services->steps, request, (uint64_t)frames);
    return true;
}

/* The answer takes its turn, so that it follows all that the frames have set off. */
static bool after_steps(Request *request)
{
    (void)request;
    return true;
}

/* ---- Standard sound ---- */

static bool get_sound(Request *request)
{
    const Manager *manager = request->manager;
    report_sound(manager, request->result);
    return answer_handle(request, "input", &manager->sound_input->object) &&
           answer_handle(request, "output", &manager->sound_output->object);
}

static bool list_cards(Request *request)
{
    report_cards(request->result);
    return true;
}

static bool set_sound(Request *request)
{
    Levels levels = request->manager->levels;
    if (!param_number(request, "attenuation_db", OPTIONAL, 0, MAX_ATTENUATION_DB,
                      &levels.attenuation_db) ||
        !param_number(request, "monitor_gain", OPTIONAL, 0, 1, &levels.monitor_gain) ||
        !param_boolean(request, "mute", OPTIONAL, &levels.mute))
        return false;
    standard_set_levels(request->manager, levels);
    return true;
}

static bool read_gear(Request *request, Gear *gear)
{
    *gear = request->manager->gear;
    return param_count(request, "rate", REQUIRED, kdspMinRate, kdspMaxRate, &gear->rate) &&
           param_count(request, "frame", REQUIRED, kdspMinFrame, kdspMaxFrame, &gear->frame);
}

static bool shift_sound(void *context, Problem *problem)
{
    const Request *request = context;
    return pool_shift(request->pool, request->manager->gear, problem);
}

static bool adopt_gear(Request *request)
{
    Gear gear;
    return read_gear(request, &gear) && gear_adopt(request->manager, gear, &request->drafts,
                                                   shift_sound, request, &request->problem);
}

static bool change_gear(Request *request)
{
    Manager *manager = request->manager;
    Gear gear;
    if (!read_gear(request, &gear))
        return false;
    if (gear.rate == manager->gear.rate && gear.frame == manager->gear.frame)
        return true;
    return gear_draft(manager, gear, &request->drafts, &request->problem) &&
           request_run_hooks(request, adopt_gear);
}

const Method device_methods[] = {
    {"device.info", " ", device_info, LOOKS, NULL},
    {"device.step", " frames ", after_steps, CHANGES, prepare_steps},
    {"status", " detail ", status, LOOKS, NULL},
    {"timeshare.wake", " ", wake_timeshare, LOOKS, NULL},
    {"sound.get", " ", get_sound, LOOKS, NULL},
    {"sound.devices", " ", list_cards, LOOKS, NULL},
    {"sound.set", " attenuation_db mute monitor_gain ", set_sound, CHANGES, NULL},
    {"sound.gear", " rate frame ", change_gear, CHANGES, NULL},
    {0},
};
