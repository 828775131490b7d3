#include "scene.h"

#include <stdlib.h>
#include <string.h>

enum {
    FRAME_BYTES = FRAME_SAMPLES * sizeof(float)
};

void scene_check(DSPError error, const char *call)
{
    if (error)
        trial_fail("%s: %s", call, DSPGetLastError());
}

DSPDevice *scene_join(void)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = getenv("RTM_SOCKET")};
    DSPDevice *device = NULL;
    if (!options.socket || !*options.socket)
        trial_fail("set RTM_SOCKET to an rtmd that nobody else uses");
    MUST(DSPOpenCPUDevice(&options, &device));
    return device;
}

DSPDeviceInfo scene_device_info(DSPDevice *device)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    MUST(DSPUpdateCPUDeviceInfo(device, &info));
    return info;
}

DSPTaskInfo scene_task_info(DSPTask *task)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    MUST(DSPGetTaskInfo(task, &info));
    return info;
}

DSPSection *scene_mix(DSPDevice *device)
{
    DSPSection *mix = NULL;
    MUST(StdSndGetStreamSections(device, NULL, &mix));
    return mix;
}

DSPSection *scene_section(DSPModule *module, const char *name)
{
    DSPSection *section = NULL;
    MUST(DSPGetSection(module, name, &section));
    return section;
}

Actor scene_actor(DSPDevice *device, const char *name, const char *module, const char *values)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = values};
    Actor actor = {0};
    MUST(DSPNewTask(device, name, &actor.task));
    MUST(DSPLoadModule(actor.task, module, &options, &actor.module));
    return actor;
}

Actor scene_effect(DSPDevice *device, const char *name, const char *module, const char *values)
{
    Actor actor = scene_actor(device, name, module, values);
    DSPSection *mix = scene_mix(device);
    MUST(DSPConnectSections(mix, scene_section(actor.module, "in"), kdspDirectConnection));
    MUST(DSPConnectSections(scene_section(actor.module, "out"), mix, kdspIndirectConnection));
    return actor;
}

Actor scene_player(DSPDevice *device, const char *module, const char *values, size_t frames)
{
    Actor actor = scene_actor(device, "player", module, values);
    DSPSection *mix = scene_mix(device);
    MUST(DSPNewFIFO(scene_section(actor.module, "in"), frames * FRAME_BYTES, &actor.fifo));
    MUST(DSPConnectSections(scene_section(actor.module, "out"), mix, kdspDirectConnection));
    return actor;
}

Actor scene_tap(DSPDevice *device, size_t frames)
{
    Actor actor = scene_actor(device, "tap", "pass", NULL);
    DSPSection *mix = scene_mix(device);
    MUST(DSPConnectSections(mix, scene_section(actor.module, "in"), kdspDirectConnection));
    MUST(DSPNewFIFO(scene_section(actor.module, "out"), frames * FRAME_BYTES, &actor.fifo));
    return actor;
}

void scene_start(DSPTask *task, DSPPatchPoint point)
{
    MUST(StdSndInsertTask(task, point));
    MUST(DSPSetTaskActive(task));
}

bool scene_write(DSPFIFO *fifo, const float frame[FRAME_SAMPLES])
{
    if (DSPFIFOGetWriteCount(fifo) < FRAME_BYTES)
        return false;
    MUST(DSPFIFOWrite(fifo, frame, FRAME_BYTES, NULL));
    return true;
}

bool scene_read(DSPFIFO *fifo, float frame[FRAME_SAMPLES])
{
    if (DSPFIFOGetReadCount(fifo) < FRAME_BYTES)
        return false;
    MUST(DSPFIFORead(fifo, frame, FRAME_BYTES, NULL));
    return true;
}

bool scene_frames_match(const void *a, const void *b)
{
    return memcmp(a, b, FRAME_BYTES) == 0;
}
