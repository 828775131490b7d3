#include "render_session.h"

#include <stdio.h>

/* IN arrives on the output side, where each point of the input side has a twin. */
static DSPPatchPoint point_on_output_side(DSPPatchPoint point)
{
    if (point == kdspPreprocessPoint)
        return kdspPostprocessPoint;
    return point < kdspPlayPoint ? kdspOutputPoint : point;
}

static bool act_listens(const Act *act)
{
    return act->info.point == kdspOutputPoint || !act->chain.end;
}

/* What a task at `play` adds is late, but IN is not, so there the latency lengthens the tail. */
static void act_measure(Act *act, const DSPBuildResult *built, uint32_t in_channels)
{
    bool sums = act->info.point == kdspPlayPoint;
    act->channels = in_channels;
    if (act_listens(act))
        return;
    if (!sums || act->chain.layout.channels > in_channels)
        act->channels = act->chain.layout.channels;
    act->latency = sums ? 0 : built->latency;
    act->tail = built->tail + (sums ? built->latency : 0);
}

/* A replacement is numbered, since it is found by name while the old task still plays. */
static Status act_describe(Act *act, const DSPTaskFile *file, unsigned number)
{
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    Status status = report_call(DSPGetTaskFileInfo(file, &info));
    *act = (Act){.info = info};
    act->info.point = point_on_output_side(info.point);
    if (number > 0)
        snprintf(act->info.name, sizeof act->info.name, "replacement %u", number);
    return status;
}

/* What a split task adds to the mix comes frames after IN. So it adds IN itself, and replaces the
 * mix with the sum. */
static void act_carry_input(Act *act)
{
    chain_widen(&act->chain, act->channels);
    chain_add_signal(&act->chain, act->chain.output_itb);
    act->info.point = kdspPostprocessPoint;
    act->info.on_fault = kdspBypassOnFault;
}

static void act_spread(Act *act, uint32_t dsps)
{
    uint32_t split = act->info.split;
    if (act->info.point == kdspPlayPoint && !act_listens(act))
        act_carry_input(act);
    chain_let_spread(&act->chain, split == kdspSplitAsNeeded ? dsps : split);
}

static Status act_build(Act *act, const Stage *stage, const DSPTaskFile *file)
{
    Status status = act_describe(act, file, stage->replacements);
    if (status)
        return status;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    Chain *chain = &act->chain;
    *chain = chain_new(stage->device, act->info.name, NULL);
    chain->rate = stage->rate;
    chain_from_itb(chain, chain->output_itb);
    chain_keep_channels(chain, stage->in_channels);
    chain_build_file(chain, file, &built);
    act_measure(act, &built, stage->in_channels);
    return chain->status;
}

static Status act_connect(Act *act)
{
    Chain *chain = &act->chain;
    if (act_listens(act))
        return STATUS_DONE;
    chain_widen(chain, act->channels);
    if (chain->status)
        return chain->status;
    bool sums = act->info.point == kdspPlayPoint;
    return report_call(DSPConnectChannels(chain->end, 0, chain->output_itb, 0, act->channels,
                                          sums ? kdspDirectConnection : kdspIndirectConnection));
}

/* `old` may be NULL. */
static Status act_start(Act *act, DSPTask *old)
{
    DSPTask *task = act->chain.task;
    Status status = act_connect(act);
    if (!status)
        status = report_call(DSPSetTaskFaultAction(task, act->info.on_fault));
    if (!status && old)
        return report_call(StdSndReplaceTask(task, old, act->info.point));
    if (!status)
        status = report_call(StdSndInsertTask(task, act->info.point));
    return status ? status : report_call(DSPSetTaskActive(task));
}

/* ---- The tail ---- */

static uint64_t module_tails_sum(DSPTask *task)
{
    uint64_t sum = 0;
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    for (size_t i = 0; !DSPGetIndexedModule(task, i, &module) && !DSPGetModuleInfo(module, &info);
         i++)
        sum += info.tail;
    return sum;
}

/* New values can make the modules ring longer than they did when the task was built. */
static void stage_extend_tail(Stage *stage, bool is_new)
{
    if (!stage->with_tail || act_listens(&stage->current))
        return;
    uint64_t sum = module_tails_sum(stage->current.chain.task);
    if (is_new)
        stage->module_tails = sum;
    uint64_t tail =
        stage->current.tail + (sum > stage->module_tails ? sum - stage->module_tails : 0);
    if (tail > stage->tail)
        stage->tail = tail;
}

/* ---- Starting and changing ---- */

static Status stage_enter(Stage *stage, Act act)
{
    Refusal refusal;
    Status status = act_start(&act, stage->current.chain.task);
    if (status)
        return status;
    stage->current = act;
    stage_extend_tail(stage, true);
    tuner_close(&stage->tuner);
    if (!tuner_open(&stage->tuner, stage->device, act.info.name, &refusal))
        return refusal_report(&refusal);
    return STATUS_DONE;
}

Status stage_build(Stage *stage, const DSPTaskFile *file)
{
    return act_build(&stage->first, stage, file);
}

Status stage_start(Stage *stage)
{
    if (act_listens(&stage->first))
        report_warning("%s only listens, so the output is the input unchanged",
                       stage->first.info.name);
    if (stage->dsps > 1)
        act_spread(&stage->first, stage->dsps);
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    Status status = stage->first.chain.status;
    if (!status)
        status = stage_enter(stage, stage->first);
    if (!status)
        status = report_call(DSPGetTaskInfo(stage->first.chain.task, &info));
    stage->split_latency = info.split_latency;
    return status;
}

static Status stage_replace(Stage *stage, const Change *change)
{
    Act act;
    stage->replacements++;
    Status status = act_build(&act, stage, change->replacement);
    if (status)
        return status;
    if (act.channels != stage->first.channels)
        return report_error(STATUS_BAD_INPUT,
                            "%s: it gives %u channels, but OUT has %u; end it with a mixer",
                            change->place, act.channels, stage->first.channels);
    if (act.latency != stage->first.latency)
        report_warning("%s: its latency is %u samples, but OUT has %u removed", change->place,
                       act.latency, stage->first.latency);
    return stage_enter(stage, act);
}

static Status stage_refuse(Refusal *refusal, const char *place)
{
    refusal_locate(refusal, place);
    return refusal_report(refusal);
}

static Status stage_set(Stage *stage, const Change *changes, size_t count)
{
    Refusal refusal;
    for (size_t i = 0; i < count; i++)
        if (!tuner_gather(&stage->tuner, changes[i].assignment, changes[i].origin, &refusal))
            return stage_refuse(&refusal, changes[i].place);
    if (!tuner_apply(&stage->tuner, &refusal)) {
        char time[64];
        snprintf(time, sizeof time, "the changes at %.9g s", changes->seconds);
        return stage_refuse(&refusal, count == 1 ? changes->place : time);
    }
    stage_extend_tail(stage, false);
    return STATUS_DONE;
}

Status stage_change(Stage *stage, const Change *changes, size_t count)
{
    size_t replaces = changes->replacement ? 1 : 0;
    Status status = replaces ? stage_replace(stage, changes) : STATUS_DONE;
    if (status || count == replaces)
        return status;
    return stage_set(stage, changes + replaces, count - replaces);
}

void stage_close(Stage *stage)
{
    tuner_close(&stage->tuner);
}
