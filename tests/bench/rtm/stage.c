#include "stage.h"

#include <stdlib.h>
#include <string.h>

enum {
    FRAME_BYTES = FRAME_SAMPLES * sizeof(float)
};

void stage_check(DSPError error, const char *call)
{
    if (error)
        trial_fail("%s: %s", call, DSPGetLastError());
}

DSPDevice *stage_join(void)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = getenv("RTM_SOCKET")};
    DSPDevice *device = NULL;
    if (!options.socket || !*options.socket)
        trial_fail("set RTM_SOCKET to an rtmd that nobody else uses");
    MUST(DSPOpenCPUDevice(&options, &device));
    return device;
}

DSPDeviceInfo stage_device_info(DSPDevice *device)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    MUST(DSPUpdateCPUDeviceInfo(device, &info));
    return info;
}

DSPTaskInfo stage_task_info(DSPTask *task)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    MUST(DSPGetTaskInfo(task, &info));
    return info;
}

DSPSection *stage_mix(DSPDevice *device)
{
    DSPSection *mix = NULL;
    MUST(StdSndGetStreamSections(device, NULL, &mix));
    return mix;
}

DSPSection *stage_section(DSPModule *module, const char *name)
{
    DSPSection *section = NULL;
    MUST(DSPGetSection(module, name, &section));
    return section;
}

Actor stage_actor(DSPDevice *device, const char *name, const char *module, const char *values)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = values};
    Actor actor = {0};
    MUST(DSPNewTask(device, name, &actor.task));
    MUST(DSPLoadModule(actor.task, module, &options, &actor.module));
    return actor;
}

Actor stage_effect(DSPDevice *device, const char *name, const char *module, const char *values)
{
    Actor actor = stage_actor(device, name, module, values);
    DSPSection *mix = stage_mix(device);
    MUST(DSPConnectSections(mix, stage_section(actor.module, "in"), kdspDirectConnection));
    MUST(DSPConnectSections(stage_section(actor.module, "out"), mix, kdspIndirectConnection));
    return actor;
}

Actor stage_player(DSPDevice *device, const char *module, const char *values, size_t frames)
{
    Actor actor = stage_actor(device, "player", module, values);
    DSPSection *mix = stage_mix(device);
    MUST(DSPNewFIFO(stage_section(actor.module, "in"), frames * FRAME_BYTES, &actor.fifo));
    MUST(DSPConnectSections(stage_section(actor.module, "out"), mix, kdspDirectConnection));
    return actor;
}

Actor stage_tap(DSPDevice *device, size_t frames)
{
    Actor actor = stage_actor(device, "tap", "pass", NULL);
    DSPSection *mix = stage_mix(device);
    MUST(DSPConnectSections(mix, stage_section(actor.module, "in"), kdspDirectConnection));
    MUST(DSPNewFIFO(stage_section(actor.module, "out"), frames * FRAME_BYTES, &actor.fifo));
    return actor;
}

void stage_start(DSPTask *task, DSPPatchPoint point)
{
    MUST(StdSndInsertTask(task, point));
    MUST(DSPSetTaskActive(task));
}

bool stage_write(DSPFIFO *fifo, const float frame[FRAME_SAMPLES])
{
    if (DSPFIFOGetWriteCount(fifo) < FRAME_BYTES)
        return false;
    MUST(DSPFIFOWrite(fifo, frame, FRAME_BYTES, NULL));
    return true;
}

bool stage_read(DSPFIFO *fifo, float frame[FRAME_SAMPLES])
{
    if (DSPFIFOGetReadCount(fifo) < FRAME_BYTES)
        return false;
    MUST(DSPFIFORead(fifo, frame, FRAME_BYTES, NULL));
    return true;
}

bool stage_frames_match(const void *a, const void *b)
{
    return memcmp(a, b, FRAME_BYTES) == 0;
}
