/* Plays through a graph whose modules really take 130% of one DSP's capacity, on an rtmd of its own
 * with DSPS of them. Replies "refused", or "played" with the frames that came through the graph,
 * those that were lost, and those that the machine made late. */
#include "steady.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MODULES = 10,
    LOAD_PERCENT = 130,
    PLAYED_FRAMES = 10 * FRAMES_PER_SECOND,
};

/* It mutes a frame that it does not complete, so none can pass for processed. */
static DSPTask *build_graph(DSPDevice *device)
{
    char values[96];
    uint64_t each_us = scene_device_info(device).capacity_ns * LOAD_PERCENT / 100 / MODULES / 1000;
    snprintf(values, sizeof values, "{\"burn_us\": %" PRIu64 ", \"estimate_us\": %" PRIu64 "}",
             each_us, each_us);
    DSPTask *task = NULL;
    MUST(DSPNewTask(device, "heavy", &task));
    DSPSection *last = scene_mix(device);
    for (int i = 0; i < MODULES; i++) {
        DSPModule *module = NULL;
        DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = values};
        MUST(DSPLoadModule(task, "fault", &options, &module));
        MUST(DSPConnectSections(last, scene_section(module, "in"), kdspDirectConnection));
        last = scene_section(module, "out");
    }
    MUST(DSPConnectSections(last, scene_mix(device), kdspIndirectConnection));
    MUST(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    DSPPlacement placement = {DSP_SIZED(DSPPlacement), .anywhere = true,
                              .split = kdspSplitAsNeeded};
    MUST(DSPSetTaskPlacement(task, &placement));
    return task;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        trial_fail("arguments: DSPS");
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .realtime = true,
                                 .dsps = strtoul(argv[1], NULL, 10)};
    DSPDevice *device = NULL;
    MUST(DSPOpenPrivateDevice(&options, &device));
    DSPTask *graph = build_graph(device);
    DSPError admission = StdSndInsertTask(graph, kdspPostprocessPoint);
    if (admission == kdspNotEnoughGPB) {
        trial_reply("refused - - -");
    } else {
        MUST(admission);
        MUST(DSPSetTaskActive(graph));
        Steady steady = steady_start(device);
        steady_play(&steady, PLAYED_FRAMES);
        trial_reply("%s %u %u %" PRIu64, scene_task_info(graph).active ? "played" : "stopped",
                    steady.tally.heard - steady.tally.spoiled, steady.tally.skipped,
                    scene_device_info(device).late_frames);
    }
    DSPCloseCPUDevice(device);
    return 0;
}
