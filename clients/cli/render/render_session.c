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

static Status act_build(Act *act, const RenderSession *session, const DSPTaskFile *file)
{
    Status status = act_describe(act, file, session->replacements);
    if (status)
        return status;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    Chain *chain = &act->chain;
    *chain = chain_new(session->device, act->info.name, NULL);
    chain->rate = session->rate;
    chain_from_itb(chain, chain->output_itb);
    chain_keep_channels(chain, session->in_channels);
    chain_build_file(chain, file, &built);
    act_measure(act, &built, session->in_channels);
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
static void render_session_extend_tail(RenderSession *session, bool is_new)
{
    if (!session->with_tail || act_listens(&session->current))
        return;
    uint64_t sum = module_tails_sum(session->current.chain.task);
    if (is_new)
        session->module_tails = sum;
    uint64_t tail =
        session->current.tail + (sum > session->module_tails ? sum - session->module_tails : 0);
    if (tail > session->tail)
        session->tail = tail;
}

/* ---- Starting and changing ---- */

static Status render_session_enter(RenderSession *session, Act act)
{
    Refusal refusal;
    Status status = act_start(&act, session->current.chain.task);
    if (status)
        return status;
    session->current = act;
    render_session_extend_tail(session, true);
    tuner_close(&session->tuner);
    if (!tuner_open(&session->tuner, session->device, act.info.name, &refusal))
        return refusal_report(&refusal);
    return STATUS_DONE;
}

Status render_session_build(RenderSession *session, const DSPTaskFile *file)
{
    return act_build(&session->first, session, file);
}

Status render_session_start(RenderSession *session)
{
    if (act_listens(&session->first))
        report_warning("%s only listens, so the output is the input unchanged",
                       session->first.info.name);
    if (session->dsps > 1)
        act_spread(&session->first, session->dsps);
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    Status status = session->first.chain.status;
    if (!status)
        status = render_session_enter(session, session->first);
    if (!status)
        status = report_call(DSPGetTaskInfo(session->first.chain.task, &info));
    session->split_latency = info.split_latency;
    return status;
}

static Status render_session_replace(RenderSession *session, const Change *change)
{
    Act act;
    session->replacements++;
    Status status = act_build(&act, session, change->replacement);
    if (status)
        return status;
    if (act.channels != session->first.channels)
        return report_error(STATUS_BAD_INPUT,
                            "%s: it gives %u channels, but OUT has %u; end it with a mixer",
                            change->place, act.channels, session->first.channels);
    if (act.latency != session->first.latency)
        report_warning("%s: its latency is %u samples, but OUT has %u removed", change->place,
                       act.latency, session->first.latency);
    return render_session_enter(session, act);
}

static Status render_session_refuse(Refusal *refusal, const char *place)
{
    refusal_locate(refusal, place);
    return refusal_report(refusal);
}

static Status render_session_set(RenderSession *session, const Change *changes, size_t count)
{
    Refusal refusal;
    for (size_t i = 0; i < count; i++)
        if (!tuner_gather(&session->tuner, changes[i].assignment, changes[i].origin, &refusal))
            return render_session_refuse(&refusal, changes[i].place);
    if (!tuner_apply(&session->tuner, &refusal)) {
        char time[64];
        snprintf(time, sizeof time, "the changes at %.9g s", changes->seconds);
        return render_session_refuse(&refusal, count == 1 ? changes->place : time);
    }
    render_session_extend_tail(session, false);
    return STATUS_DONE;
}

Status render_session_change(RenderSession *session, const Change *changes, size_t count)
{
    size_t replaces = changes->replacement ? 1 : 0;
    Status status = replaces ? render_session_replace(session, changes) : STATUS_DONE;
    if (status || count == replaces)
        return status;
    return render_session_set(session, changes + replaces, count - replaces);
}

void render_session_close(RenderSession *session)
{
    tuner_close(&session->tuner);
}
