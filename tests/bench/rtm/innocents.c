#include "innocents.h"

#include <stdio.h>

enum {
    RESERVED_NS = FRAME_NS / 100 * 70,
    USED_PERCENT = 90,
    EQ_BANDS = 128,
    EQ_CHANNELS = 32,
    LEARNING_FRAMES = 2 * FRAMES_PER_SECOND,
};

static const char *eq_values(void)
{
    static char values[EQ_BANDS * 64];
    char *end = values + sprintf(values, "{\"bands\": [");
    for (int band = 0; band < EQ_BANDS; band++)
        end += sprintf(end, "%s{\"freq\": %d, \"q\": 4, \"db\": %d}", band ? ", " : "",
                       100 + 150 * band, band % 2 ? -1 : 1);
    sprintf(end, "]}");
    return values;
}

static DSPTask *start_equaliser(DSPDevice *device, double gpb_us)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = eq_values(),
                                .channels = EQ_CHANNELS, .gpb_us = gpb_us};
    Actor eq = {0};
    MUST(DSPNewTask(device, "equaliser", &eq.task));
    MUST(DSPLoadModule(eq.task, "eq", &options, &eq.module));
    for (uint32_t channel = 0; channel < EQ_CHANNELS; channel += CHANNELS)
        MUST(DSPConnectChannels(scene_mix(device), 0, scene_section(eq.module, "in"), channel,
                                CHANNELS, kdspDirectConnection));
    scene_start(eq.task, kdspPostprocessPoint);
    return eq.task;
}

/* By its own estimate an equaliser reserves several times what it needs, and is never at risk. */
static double measure_equaliser_us(DSPDevice *device)
{
    DSPTask *task = start_equaliser(device, 0);
    trial_sleep_ns((int64_t)LEARNING_FRAMES * FRAME_NS);
    uint64_t actual_ns = scene_task_info(task).cost.actual_ns;
    if (actual_ns == 0)
        trial_fail("rtmd did not learn what an equaliser costs");
    MUST(DSPDisposeTask(task));
    return (double)actual_ns / 1e3;
}

static DSPTask *start_burner(DSPDevice *device, int64_t reserved_ns)
{
    char values[96];
    double us = (double)reserved_ns / 1e3;
    snprintf(values, sizeof values, "{\"estimate_us\": %.0f, \"burn_us\": %.0f}", us,
             us * USED_PERCENT / 100);
    DSPTask *task = scene_effect(device, "burner", "fault", values).task;
    scene_start(task, kdspPostprocessPoint);
    return task;
}

void innocents_start(DSPDevice *device, DSPTask *tasks[INNOCENTS])
{
    double eq_us = measure_equaliser_us(device);
    for (int i = 0; i < EQUALISERS; i++)
        tasks[i] = start_equaliser(device, eq_us * 100 / USED_PERCENT);
    for (int i = EQUALISERS; i < INNOCENTS; i++) {
        int64_t left_ns = RESERVED_NS - (int64_t)scene_device_info(device).reserved_ns;
        tasks[i] = start_burner(device, left_ns / (INNOCENTS - i));
    }
}
