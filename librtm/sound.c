#include "call.h"
#include "device.h"

#include <rtm/sound.h>
#include <rtm/task.h>

DSPError StdSndGetStreamSections(DSPDevice *device, DSPSection **input, DSPSection **output)
{
    Call call = call_begin(device, "sound.get");
    call_send(&call);
    Handle *input_itb = call_intern(&call, call.answer.result, "input", HANDLE_SECTION, NULL);
    Handle *output_itb = call_intern(&call, call.answer.result, "output", HANDLE_SECTION, NULL);
    if (input && !call.error)
        *input = (DSPSection *)input_itb;
    if (output && !call.error)
        *output = (DSPSection *)output_itb;
    return call_end(&call);
}

DSPError StdSndInsertTask(DSPTask *task, DSPPatchPoint point)
{
    Call call = call_about(task, HANDLE_TASK, "task.insert");
    call_add_enum(&call, "at", point_names, point);
    return call_for_nothing(&call);
}

DSPError StdSndReplaceTask(DSPTask *task, DSPTask *old, DSPPatchPoint point)
{
    Call call = call_about(task, HANDLE_TASK, "task.replace");
    call_add_handle(&call, "old", old);
    call_add_enum(&call, "at", point_names, point);
    return call_for_nothing(&call);
}

DSPError StdSndRemoveTask(DSPTask *task)
{
    return DSPRemoveTask(task);
}

DSPError StdSndSetSampleAndFrameRate(DSPDevice *device, uint32_t rate, uint32_t frame)
{
    Call call = call_begin(device, "sound.gear");
    call_add_number(&call, "rate", rate);
    call_add_number(&call, "frame", frame);
    return call_for_nothing(&call);
}

DSPError StdSndGetSampleAndFrameRate(DSPDevice *device, uint32_t *rate, uint32_t *frame)
{
    Call call = call_begin(device, "sound.get");
    call_require(&call, rate, "rate");
    call_require(&call, frame, "frame");
    const cJSON *sound = call_send(&call);
    if (sound) {
        *rate = json_u32(sound, "rate");
        *frame = json_u32(sound, "frame");
    }
    return call_end(&call);
}

static DSPError set_level(DSPDevice *device, const char *key, double value)
{
    Call call = call_begin(device, "sound.set");
    call_add_number(&call, key, value);
    return call_for_nothing(&call);
}

static DSPError get_level(DSPDevice *device, const char *key, double *value)
{
    Call call = call_begin(device, "sound.get");
    call_require(&call, value, key);
    const cJSON *sound = call_send(&call);
    if (sound)
        *value = json_number(sound, key, 0);
    return call_end(&call);
}

DSPError StdSndSetMonitorGain(DSPDevice *device, double gain)
{
    return set_level(device, "monitor_gain", gain);
}

DSPError StdSndGetMonitorGain(DSPDevice *device, double *gain)
{
    return get_level(device, "monitor_gain", gain);
}

DSPError StdSndSetOutputAttenuation(DSPDevice *device, double db)
{
    return set_level(device, "attenuation_db", db);
}

DSPError StdSndGetOutputAttenuation(DSPDevice *device, double *db)
{
    return get_level(device, "attenuation_db", db);
}

DSPError StdSndSetOutputMute(DSPDevice *device, bool mute)
{
    Call call = call_begin(device, "sound.set");
    call_add_bool(&call, "mute", mute);
    return call_for_nothing(&call);
}

DSPError StdSndGetOutputMute(DSPDevice *device, bool *mute)
{
    Call call = call_begin(device, "sound.get");
    call_require(&call, mute, "mute");
    const cJSON *sound = call_send(&call);
    if (sound)
        *mute = json_true(sound, "mute");
    return call_end(&call);
}
