/* One run of the soak, with a newcomer in each second. Prints a line "NAME VALUE" for each figure,
 * and tells of anything untoward on its standard error. */
#include "innocents.h"
#include "offender.h"
#include "steady.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WATCHED = INNOCENTS + 2 /* with the player and the tap */
};

typedef struct Soak {
    DSPDevice *device;
    Steady steady;
    DSPTask *innocents[WATCHED];
    int seconds, stopped, misjudged;
    uint64_t reserved_ns, used_ns; /* summed over the seconds */
} Soak;

static void report(const char *name, double value)
{
    trial_reply("%s %.0f", name, value);
}

static double resident_kib(int pid)
{
    char line[128];
    snprintf(line, sizeof line, "/proc/%d/smaps_rollup", pid);
    FILE *file = fopen(line, "r");
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, "Rss:", 4) == 0) {
            fclose(file);
            return strtod(line + 4, NULL);
        }
    }
    trial_fail("cannot read the memory of process %d", pid);
}

static void report_memory(const Soak *soak, const char *daemon_name, const char *dsp_name)
{
    DSPDeviceInfo info = scene_device_info(soak->device);
    report(daemon_name, resident_kib(info.daemon_pid));
    report(dsp_name, resident_kib(info.pid));
}

/* One that was stopped is started again, so that the load stays what it was. */
static void check_innocents(Soak *soak, int second)
{
    for (size_t i = 0; i < WATCHED; i++) {
        DSPTaskInfo info = scene_task_info(soak->innocents[i]);
        if (info.active)
            continue;
        soak->stopped++;
        fprintf(stderr, "second %d: innocent %zu, %s, was set inactive: %s\n", second, i, info.name,
                DSPStopReasonName(info.reason));
        if (DSPSetTaskActive(soak->innocents[i]) != kdspNoError)
            fprintf(stderr, "it cannot start again: %s\n", DSPGetLastError());
    }
}

static void run_second(Soak *soak, int second, bool harmless)
{
    Landmarks landmarks = {soak->steady.player.task, soak->innocents[INNOCENTS / 2 - 1],
                           soak->innocents[INNOCENTS - 1]};
    Offender offender = offender_start(soak->device, &landmarks, second, harmless);
    steady_play(&soak->steady, FRAMES_PER_SECOND);
    soak->misjudged += !offender_finish(&offender);
    check_innocents(soak, second);
    MUST(DSPDispatchMessages(soak->device, 0, NULL, NULL));

    DSPDeviceInfo info = scene_device_info(soak->device);
    soak->reserved_ns += info.reserved_ns;
    soak->used_ns += info.used_ns;
}

static double innocent_cuts(const Soak *soak)
{
    uint64_t cuts = 0;
    for (size_t i = 0; i < WATCHED; i++)
        cuts += scene_task_info(soak->innocents[i]).cuts;
    return (double)cuts;
}

static void report_run(const Soak *soak, const DSPDeviceInfo *start)
{
    DSPDeviceInfo end = scene_device_info(soak->device);
    double percent = 100.0 / FRAME_NS / soak->seconds;
    report("frames", soak->steady.tally.heard);
    report("reserved", (double)soak->reserved_ns * percent);
    report("used", (double)soak->used_ns * percent);
    report("stopped", soak->stopped);
    report("cuts", innocent_cuts(soak));
    report("misjudged", soak->misjudged);
    report("resets", (double)end.resets);
    report("inexact", tally_lost(&soak->steady.tally));
    report("late", (double)(end.late_frames - start->late_frames));
    report_memory(soak, "rtmd_end", "dsp_end");
}

int main(int argc, char **argv)
{
    bool harmless = argc == 3 && strcmp(argv[1], "control") == 0;
    if (argc != 3 || (!harmless && strcmp(argv[1], "faults") != 0))
        trial_fail("arguments: faults|control SECONDS");
    Soak soak = {.device = scene_join(), .seconds = trial_count(argv[2])};
    innocents_start(soak.device, soak.innocents);
    soak.steady = steady_start(soak.device);
    soak.innocents[INNOCENTS] = soak.steady.player.task;
    soak.innocents[INNOCENTS + 1] = soak.steady.tap.task;

    /* After one round, every path has touched the memory that it needs. */
    int early = soak.seconds / 2 < OFFENDER_ROUND ? soak.seconds / 2 : OFFENDER_ROUND;
    DSPDeviceInfo start = scene_device_info(soak.device);
    for (int second = 0; second < soak.seconds; second++) {
        if (second == early)
            report_memory(&soak, "rtmd_early", "dsp_early");
        run_second(&soak, second, harmless);
    }
    report_run(&soak, &start);
    DSPCloseCPUDevice(soak.device);
    return 0;
}
