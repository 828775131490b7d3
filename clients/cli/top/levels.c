#include "levels.h"

#include "common/query.h"

#include <math.h>
#include <stdio.h>

#define TASK_NAME "rtm top's meters"

enum {
    PAUSE_STATUSES = 10,
};

bool listener_is_named_in(const cJSON *object)
{
    return json_is(object, "name", TASK_NAME) && !json_true(object, "detached");
}

/* It is not counted: its few microseconds come from the fifth of the frame that is never reserved.
 */
static DSPError meter_load(Meter *meter, DSPTask *task, DSPSection *signal)
{
    char parameters[64];
    snprintf(parameters, sizeof parameters, "{\"interval_ms\": %d, \"messages\": false}",
             LEVELS_INTERVAL_MS);
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = parameters};
    DSPModule *module = NULL;
    DSPSection *in = NULL;
    DSPSection *levels = NULL;
    void *shared = NULL;
    DSPError error = DSPLoadModule(task, "meter", &options, &module);
    if (!error)
        error = DSPDontCountModule(module);
    if (!error)
        error = DSPGetSection(module, "in", &in);
    if (!error)
        error = DSPConnectSections(signal, in, kdspDirectConnection);
    if (!error)
        error = DSPGetSection(module, "levels", &levels);
    if (!error)
        error = DSPGetSectionData(levels, &shared, NULL);
    *meter = (Meter){.shared = shared};
    return error;
}

static DSPError listener_start(Listener *listener, DSPDevice *device)
{
    DSPSection *signals[SIDE_COUNT] = {0};
    DSPError error = StdSndGetStreamSections(device, &signals[SIDE_INPUT], &signals[SIDE_OUTPUT]);
    if (!error)
        error = DSPNewTask(device, TASK_NAME, &listener->task);
    for (Side side = 0; !error && side < SIDE_COUNT; side++)
        error = meter_load(&listener->meters[side], listener->task, signals[side]);
    if (!error)
        error = StdSndInsertTask(listener->task, kdspOutputPoint);
    return error ? error : DSPSetTaskActive(listener->task);
}

static void listener_end(Listener *listener)
{
    if (listener->task)
        DSPDisposeTask(listener->task);
    *listener = (Listener){0};
}

static void listener_give_up(Listener *listener, const char *problem)
{
    Levels levels = {0};
    snprintf(levels.problem, sizeof levels.problem, "%s", problem);
    listener_end(listener);
    *listener = (Listener){.levels = levels, .pause = PAUSE_STATUSES};
}

static bool member_starts(const cJSON *object, const char *key, const char *start)
{
    return strncmp(json_string(object, key), start, strlen(start)) == 0;
}

/* Whether rtmd has a reason to run frames, besides a listener. */
static bool frames_are_needed(const cJSON *status)
{
    const cJSON *task = NULL;
    if (json_true(status, "idle"))
        return false;
    cJSON_ArrayForEach (task, json_get(status, "tasks"))
        if (json_true(task, "needs_frames") && !listener_is_named_in(task))
            return true;
    return json_number(status, "monitor_gain", 0) > 0 || member_starts(status, "input", "file:") ||
           member_starts(status, "output", "file:");
}

void listener_follow(Listener *listener, DSPDevice *device, const cJSON *status)
{
    DSPTaskStatus own = {DSP_SIZED(DSPTaskStatus)};
    if (!frames_are_needed(status))
        listener_end(listener);
    else if (listener->pause > 0)
        listener->pause--;
    else if (listener->task ? DSPGetTaskStatus(listener->task, &own)
                            : listener_start(listener, device))
        listener_give_up(listener, DSPGetLastError());
    else if (listener->levels.measured && !own.active)
        listener_give_up(listener, "the meters were stopped");
    else
        listener->levels.measured = true;
}

static bool meter_read(Meter *meter, Level levels[kdspMaxChannels])
{
    DSPMeterReading reading;
    if (!DSPMeterRead(meter->shared, &reading) || reading.position == meter->position)
        return false;
    meter->position = reading.position;
    size_t newest = meter->readings++ % LEVELS_HELD_INTERVALS;
    for (size_t c = 0; c < reading.channels && c < kdspMaxChannels; c++) {
        levels[c] = (Level){reading.levels[c].rms, reading.levels[c].peak, 0};
        meter->peaks[c][newest] = levels[c].peak;
        for (size_t i = 0; i < LEVELS_HELD_INTERVALS; i++)
            levels[c].held = fmaxf(levels[c].held, meter->peaks[c][i]);
    }
    return true;
}

bool listener_read(Listener *listener)
{
    bool fresh = false;
    for (Side side = 0; listener->task && side < SIDE_COUNT; side++)
        fresh |= meter_read(&listener->meters[side], listener->levels.of[side]);
    return fresh;
}
