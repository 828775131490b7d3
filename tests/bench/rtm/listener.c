/* Plays through the task NEIGHBOUR, and replies "ready". A window later it replies with the frames
 * that were lost, the frames that were late, and what became of the neighbour. */
#include "steady.h"

#include <inttypes.h>

static const char *fate(DSPDevice *device, const char *name)
{
    DSPTask *task = NULL;
    MUST(DSPFindTask(device, name, &task));
    DSPTaskInfo info = scene_task_info(task);
    return info.active ? "active" : DSPStopReasonName(info.reason);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        trial_fail("arguments: NEIGHBOUR");
    DSPDevice *device = scene_join();
    Steady steady = steady_start(device);
    int64_t origin_ns = steady_origin_ns(&steady);
    uint64_t late = scene_device_info(device).late_frames;

    trial_reply("ready");
    steady_play(&steady, WINDOW_FRAMES);
    late = scene_device_info(device).late_frames - late;
    uint32_t missing = steady_missing(&steady, origin_ns);
    trial_reply("%u %" PRIu64 " %s", missing + tally_lost(&steady.tally), late,
                fate(device, argv[1]));
    DSPCloseCPUDevice(device);
    return 0;
}
