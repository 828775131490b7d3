#include "offender.h"

#include <stdio.h>
#include <string.h>

typedef enum Place {
    BEFORE,
    BETWEEN,
    AFTER,
    PLACES
} Place;

static const char *const place_names[PLACES] = {"before", "between", "after"};

static const struct {
    const char *name;
    DSPStopReason reason;
} faults[] = {
    {"spin", kdspStopOverrun},        {"sleep", kdspStopOverrun},     {"crash", kdspStopCrash},
    {"stack", kdspStopStackOverflow}, {"divide", kdspStopArithmetic}, {"abort", kdspStopAbort},
    {"nan", kdspStopNotFinite},
};

_Static_assert(OFFENDER_ROUND == COUNT(faults) * PLACES, "a round has every pair once");

static size_t fault_of(const Offender *offender)
{
    return (size_t)offender->turn % COUNT(faults);
}

static Place place_of(const Offender *offender)
{
    return (Place)(offender->turn % PLACES);
}

/* Among the players a task may only add to the mix; after them it replaces it. */
static DSPTask *build(DSPDevice *device, Place place, const char *fault)
{
    char values[64];
    snprintf(values, sizeof values, "{\"fault\": \"%s\", \"after\": 10}", fault);
    if (place != BEFORE)
        return scene_effect(device, "offender", "fault", values).task;
    Actor actor = scene_actor(device, "offender", "fault", values);
    DSPSection *out = scene_section(actor.module, "out");
    MUST(DSPConnectSections(out, scene_mix(device), kdspDirectConnection));
    return actor.task;
}

static DSPError insert(DSPTask *task, Place place, const Landmarks *landmarks)
{
    if (place == BEFORE)
        return DSPInsertTask(task, kdspRealTimeList, kdspBeforeInsert, landmarks->first);
    return DSPInsertTask(task, kdspRealTimeList, kdspAfterInsert,
                         place == BETWEEN ? landmarks->middle : landmarks->last);
}

Offender offender_start(DSPDevice *device, const Landmarks *landmarks, int turn, bool harmless)
{
    Offender offender = {.turn = turn, .harmless = harmless};
    Place place = place_of(&offender);
    DSPTask *task = build(device, place, harmless ? "none" : faults[fault_of(&offender)].name);
    DSPError error = insert(task, place, landmarks);
    if (error == kdspNotEnoughGPB) {
        MUST(DSPDisposeTask(task));
        return offender;
    }
    MUST(error);
    MUST(DSPSetTaskActive(task));
    offender.task = task;
    return offender;
}

bool offender_finish(const Offender *offender)
{
    const char *fault = offender->harmless ? "none" : faults[fault_of(offender)].name;
    const char *due =
        offender->harmless ? "active" : DSPStopReasonName(faults[fault_of(offender)].reason);
    const char *fate = "refused";
    if (offender->task) {
        DSPTaskInfo info = scene_task_info(offender->task);
        fate = info.active ? "active" : DSPStopReasonName(info.reason);
        MUST(DSPDisposeTask(offender->task));
    }
    /* Filling a cold stack can take longer than the frame has to spare. */
    bool cut_first =
        strcmp(fault, "stack") == 0 && strcmp(fate, DSPStopReasonName(kdspStopOverrun)) == 0;
    if (strcmp(fate, due) == 0 || cut_first)
        return true;
    fprintf(stderr, "second %d: fault \"%s\" %s the innocents ended as %s, not %s\n",
            offender->turn, fault, place_names[place_of(offender)], fate, due);
    return false;
}
