#include "directives.h"

#include "dsp/events.h"
#include "mock/children.h"

static void change_client(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    script->client = numbers[0] % RTMD_CLIENTS;
}

static void hang_up(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    rtmd_hang_up(&script->rtmd, numbers[0] % RTMD_CLIENTS);
}

static void restart(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    (void)numbers;
    bool stepped = script->rtmd.transport.clock->stepped;
    rtmd_close(&script->rtmd);
    rtmd_open(&script->rtmd, stepped);
}

/* DSP BLAME TASK_SLOT INSTANCE_SLOT */
static void crash(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    Dsp *dsp = &script->rtmd.pool.dsps[numbers[0] % RTMD_DSPS];
    SharedList *list = &dsp->shared->lists[numbers[1] == BLAME_TIMESHARE];
    dsp->shared->blame = numbers[1];
    list->running = (uint64_t)numbers[2] + 1;
    list->instance = dsp->shared->thread_owner = numbers[3];
    children_crash(dsp->child);
}

/* KIND HANDLE DETAIL CULPRIT SECTION DSP */
static void report_event(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    Dsp *dsp = &script->rtmd.pool.dsps[numbers[5] % RTMD_DSPS];
    EventRing *ring = &dsp->shared->lists[LIST_REALTIME].events;
    const Task *task = handles_find(&dsp->manager->handles, numbers[1], OBJECT_TASK);
    ring->entries[ring->head++ % EVENT_ENTRIES] = (Event){.kind = numbers[0],
                                                          .handle = numbers[1],
                                                          .detail = numbers[2],
                                                          .culprit = numbers[3],
                                                          .section = numbers[4],
                                                          .serial = task ? task->run.serial : 0};
    dsp_collect_events(dsp);
}

static const Directive *find(const Directive *table, const char *name, size_t length)
{
    for (; table && table->name; table++)
        if (strlen(table->name) == length && strncmp(table->name, name, length) == 0)
            return table;
    return NULL;
}

void directive_obey(Script *script, const char *line)
{
    static const Directive usual[] = {
        {"!client", change_client}, {"!hangup", hang_up},     {"!restart", restart},
        {"!crash", crash},          {"!event", report_event}, {0},
    };
    size_t length = strcspn(line, " ");
    const Directive *directive = find(usual, line, length);
    directive = directive ? directive : find(script->directives, line, length);
    uint32_t numbers[SCRIPT_NUMBERS];
    char *rest = (char *)line + length;
    for (size_t i = 0; i < SCRIPT_NUMBERS; i++)
        numbers[i] = (uint32_t)strtoull(rest, &rest, 0);
    if (directive)
        directive->obey(script, numbers);
    rtmd_settle(&script->rtmd);
}
