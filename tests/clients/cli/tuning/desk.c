#include "desk.h"

void desk_write(void)
{
    scratch_write("desk.json", "{\"modules\": [{\"id\": \"pre\", \"use\": \"gain\"},"
                               " {\"use\": \"eq\", \"set\": {\"bands\": [{\"freq\": 200}]}}]}");
}

DSPDevice *desk_play(const char *task)
{
    DSPDevice *device = live_start(
        ARGV("--clock", "stepped", "--input", "file:in.wav", "--output", "file:live.wav"));
    assert_call(StdSndSetMonitorGain(device, 1));
    rtm_ok("install", task);
    return device;
}

void desk_install(void)
{
    desk_write();
    live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "desk.json");
}

size_t clips_part_at(const Clip *a, const Clip *b)
{
    size_t count = (a->length < b->length ? a->length : b->length) * a->channels;
    size_t i = 0;
    assert_int_equal(a->channels, b->channels);
    while (i < count && a->samples[i] == b->samples[i])
        i++;
    return i / a->channels;
}
