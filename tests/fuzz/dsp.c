/* Whatever a DSP says, in a description, a reply, an event or on its shared state, rtmd goes on
 * serving: the DSPs come back, clients hear only well-formed things, and in the end all is given
 * back. */
#include "dsp/events.h"
#include "mock/children.h"
#include "mock/clock.h"
#include "mock/shelf.h"
#include "script.h"
#include "snapshot.h"
#include "target.h"

/* SKIPPED WORD VALUE */
static void garble_reply(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    (void)script;
    children_garble(numbers[0], numbers[1], numbers[2]);
}

/* AREA WORD VALUE COUNT DSP */
static void scribble(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    static const size_t areas[] = {0,
                                   offsetof(SharedState, lists[LIST_REALTIME]),
                                   offsetof(SharedState, lists[LIST_TIMESHARE]),
                                   offsetof(SharedState, lists[LIST_REALTIME].events),
                                   offsetof(SharedState, tasks),
                                   offsetof(SharedState, modules)};
    char *area = (char *)script->rtmd.pool.dsps[numbers[4] % RTMD_DSPS].shared +
                 areas[numbers[0] % (sizeof areas / sizeof *areas)];
    for (size_t i = 0; i <= (uint8_t)numbers[3]; i++)
        memcpy(area + ((uint8_t)numbers[1] + i) * sizeof *numbers, &numbers[2], sizeof *numbers);
}

/* FRAMES */
static void end_window(Script *script, const uint32_t numbers[SCRIPT_NUMBERS])
{
    EACH_DSP (dsp, &script->rtmd.pool) {
        dsp->shared->frame += numbers[0];
        /* Only then are the meters believed. */
        dsp->priority.granted = numbers[0] % 2 == 0;
        dsp_collect_events(dsp);
    }
    clock_give_news(script->rtmd.transport.clock, CLOCK_WINDOW);
}

/* What follows a form feed is the description of the module "odd". */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const Directive sabotage[] = {
        {"!reply", garble_reply}, {"!shared", scribble}, {"!window", end_window}, {0}};
    static Script script = {.directives = sabotage};
    const uint8_t *feed = memchr(data, '\f', size);
    size_t length = feed ? (size_t)(feed - data) : size;
    char *description = calloc(size - length + 1, 1);
    require(description, "out of memory");
    if (feed)
        memcpy(description, feed + 1, size - length - 1);
    shelf_describe_odd(description);

    script_open(&script, data, length, false);
    while (script_next(&script))
        script_run(&script);
    free(snapshot_take(&script.rtmd));
    script_close(&script);

    children_stop_garbling();
    shelf_describe_odd(NULL);
    free(description);
    return 0;
}
