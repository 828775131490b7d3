#include "render_session.h"

#include <sys/param.h>

/* IN arrives on the output side, where each point of the input side has a twin. */
static DSPPatchPoint point_on_output_side(DSPPatchPoint point)
{
    if (point == kdspPreprocessPoint)
        return kdspPostprocessPoint;
    return point < kdspPlayPoint ? kdspOutputPoint : point;
}

/* What a task at `play` adds is late, but IN is not, so there the latency lengthens the tail. */
static void file_task_measure(FileTask *task, const DSPBuildResult *built, uint32_t in_channels)
{
    bool sums = task->info.point == kdspPlayPoint;
    task->channels = in_channels;
    if (task->listens)
        return;
    if (!sums || task->builder.layout.channels > in_channels)
        task->channels = task->builder.layout.channels;
    task->latency = sums ? 0 : built->latency;
    task->tail = built->tail + (sums ? built->latency : 0);
}

/* A replacement is numbered, since it is found by name while the old task still plays. */
static Status file_task_describe(FileTask *task, const DSPTaskFile *file, unsigned number)
{
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    Status status = report_call(DSPGetTaskFileInfo(file, &info));
    *task = (FileTask){.info = info};
    task->info.point = point_on_output_side(info.point);
    if (number > 0)
        snprintf(task->info.name, sizeof task->info.name, "replacement %u", number);
    return status;
}

/* What a split task adds to the mix comes frames after IN. So it adds IN itself, and replaces the
 * mix with the sum. */
static void file_task_carry_input(FileTask *task)
{
    stream_builder_widen(&task->builder, task->channels);
    stream_builder_add_signal(&task->builder, task->builder.output_itb);
    task->info.point = kdspPostprocessPoint;
    task->info.on_fault = kdspBypassOnFault;
}

static void file_task_spread(FileTask *task, uint32_t dsps)
{
    uint32_t split = task->info.split;
    if (task->info.point == kdspPlayPoint && !task->listens)
        file_task_carry_input(task);
    stream_builder_let_spread(&task->builder, split == kdspSplitAsNeeded ? dsps : split);
}

Status file_task_build(FileTask *task, const RenderSession *session, const DSPTaskFile *file)
{
    Status status = file_task_describe(task, file, session->replacements);
    if (status)
        return status;
    StreamBuilder *builder = &task->builder;
    *builder = stream_builder_new(session->device, task->info.name);
    builder->rate = session->rate;
    stream_builder_from_itb(builder, builder->output_itb);
    stream_builder_keep_channels(builder, session->in_channels);
    DSPBuildResult built = stream_builder_add_file(builder, file, &builder->mix);
    task->listens = task->info.point == kdspOutputPoint || !built.output;
    file_task_measure(task, &built, session->in_channels);
    return report_call(builder->error);
}

static Status file_task_connect(FileTask *task)
{
    StreamBuilder *builder = &task->builder;
    if (task->listens)
        return STATUS_DONE;
    stream_builder_widen(builder, task->channels);
    bool sums = task->info.point == kdspPlayPoint;
    return report_call(STREAM_BUILDER_STEP(
        builder, DSPConnectChannels(builder->end, 0, builder->output_itb, 0, task->channels,
                                    sums ? kdspDirectConnection : kdspIndirectConnection)));
}

/* `old` may be NULL. */
static Status file_task_start(FileTask *task, DSPTask *old)
{
    DSPTask *handle = task->builder.task;
    Status status = file_task_connect(task);
    if (!status)
        status = report_call(DSPSetTaskFaultAction(handle, task->info.on_fault));
    if (!status && old)
        return report_call(StdSndReplaceTask(handle, old, task->info.point));
    if (!status)
        status = report_call(StdSndInsertTask(handle, task->info.point));
    return status ? status : report_call(DSPSetTaskActive(handle));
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
    if (!session->with_tail || session->current.listens)
        return;
    uint64_t sum = module_tails_sum(session->current.builder.task);
    if (is_new)
        session->module_tails = sum;
    uint64_t tail =
        session->current.tail + (sum > session->module_tails ? sum - session->module_tails : 0);
    session->tail = MAX(session->tail, tail);
}

/* ---- Starting and changing ---- */

static Status render_session_enter(RenderSession *session, FileTask task)
{
    Problem problem;
    Status status = file_task_start(&task, session->current.builder.task);
    if (status)
        return status;
    session->current = task;
    render_session_extend_tail(session, true);
    tuner_close(&session->tuner);
    return report_unless(tuner_open(&session->tuner, session->device, task.info.name, &problem),
                         &problem);
}

Status render_session_start(RenderSession *session)
{
    if (session->first.listens)
        report_warning("%s only listens, so the output is the input unchanged",
                       session->first.info.name);
    if (session->dsps > 1)
        file_task_spread(&session->first, session->dsps);
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    Status status = report_call(session->first.builder.error);
    if (!status)
        status = render_session_enter(session, session->first);
    if (!status)
        status = report_call(DSPGetTaskInfo(session->first.builder.task, &info));
    session->split_latency = info.split_latency;
    return status;
}

static Status render_session_replace(RenderSession *session, const Change *change)
{
    FileTask task;
    session->replacements++;
    Status status = file_task_build(&task, session, change->replacement);
    if (status)
        return status;
    if (task.channels != session->first.channels)
        return report_error(STATUS_BAD_INPUT,
                            "%s: it gives %u channels, but OUT has %u; end it with a mixer",
                            change->place, task.channels, session->first.channels);
    if (task.latency != session->first.latency)
        report_warning("%s: its latency is %u samples, but OUT has %u removed", change->place,
                       task.latency, session->first.latency);
    return render_session_enter(session, task);
}

static Status render_session_refuse(Problem *problem, const char *place)
{
    refusal_locate(problem, place);
    return report_problem(problem);
}

static Status render_session_set(RenderSession *session, const Change *changes, size_t count)
{
    Problem problem;
    for (size_t i = 0; i < count; i++)
        if (!tuner_gather(&session->tuner, changes[i].assignment, changes[i].origin, &problem))
            return render_session_refuse(&problem, changes[i].place);
    if (!tuner_apply(&session->tuner, &problem)) {
        char time[64];
        snprintf(time, sizeof time, "the changes at %.9g s", changes->seconds);
        return render_session_refuse(&problem, count == 1 ? changes->place : time);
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
