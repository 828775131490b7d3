/* Renders with the wiring of live sound, on a private daemon whose clock is stepped:
 *
 *     IN -> FIFO -> feeder -> output ITB -> the task -> output ITB -> tap -> FIFO -> OUT
 */
#include "base/monitor.h"
#include "base/session.h"
#include "base/task_argument.h"
#include "base/transfer.h"
#include "common/terminal/value.h"
#include "render/render_session.h"

#include <sys/param.h>
#include <sys/stat.h>

enum {
    RATE,
    FRAME,
    DSPS,
    FORMAT,
    TAIL,
    SET,
    REPLACE,
    CHANGES,
    LAYOUT,
};

enum {
    /* Large enough that a step's round trip is lost in its work, and small enough for the cache. */
    STEP_BYTES = 1 << 19,
    /* Several DSPs must all be woken for a step, and then wait for the slowest. */
    SPREAD_STEP_BYTES = 1 << 22,
};

typedef struct Render {
    uint32_t rate, frame; /* 0: the file's, and rtmd's default */
    uint32_t dsps;
    int encoding; /* 0: the file's */
    bool with_tail;
    Layout layout; /* of what the task takes */

    DSPTaskFile *file;
    Schedule schedule;
    Reader reader;
    Writer writer;
    Monitor monitor;
    RenderSession session;
    Feed feed;
    Drain drain;
    size_t step_frames;
    uint64_t frames; /* that have run */
} Render;

static Status options_read(Render *render, const Arguments *arguments)
{
    const char *const *options = arguments->options;
    render->with_tail = options[TAIL];
    render->dsps = 1;
    Status status = value_count("--rate", options[RATE], 1, MOST_FILE_RATE, &render->rate);
    if (!status)
        status = value_count("--frame", options[FRAME], kdspMinFrame, kdspMaxFrame, &render->frame);
    if (!status)
        status = value_count("--dsps", options[DSPS], 1, kdspMaxDSPs, &render->dsps);
    return status ? status : encoding_read(options[FORMAT], &render->encoding);
}

static Status schedule_read(Schedule *schedule, const Arguments *arguments)
{
    Status status = STATUS_DONE;
    for (const Given *given = arguments->given; !status && given->value; given++) {
        if (given->option == SET)
            status = schedule_add_set(schedule, given->value);
        else if (given->option == REPLACE)
            status = schedule_add_replacement(schedule, given->value);
        else if (given->option == CHANGES)
            status = schedule_add_file(schedule, given->value);
    }
    return status ? status : schedule_sort(schedule);
}

/* Neither the input nor the output of a step is more than those bytes, unless one frame's is. */
static size_t step_frames_for(const Render *render, uint32_t channels)
{
    const SoundShape *in = &render->reader.shape;
    uint64_t length = in->rate > render->rate
                          ? length_at_rate(render->frame, render->rate, in->rate)
                          : render->frame;
    uint64_t frame_bytes = sizeof(float) * length * MAX(channels, in->channels);
    uint64_t step_bytes = render->dsps > 1 ? SPREAD_STEP_BYTES : STEP_BYTES;
    return frame_bytes > step_bytes ? 1 : step_bytes / frame_bytes;
}

/* The length of OUT for that much of IN. */
static uint64_t output_length(const Render *render, uint64_t input_length)
{
    return length_at_rate(input_length, render->reader.shape.rate, render->rate) +
           render->session.tail;
}

/* Nothing is paced, so a file at a rate that no device has needs only its modules told of it. */
static Status device_open(Render *render, uint32_t channels)
{
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions),
                                 .frame = render->frame,
                                 .rate = MIN(MAX(render->rate, kdspMinRate), kdspMaxRate),
                                 .channels = channels,
                                 .no_admission = true,
                                 .dsps = render->dsps};
    Monitor *monitor = &render->monitor;
    monitor->exact = true;
    DSPError error = DSPOpenPrivateDevice(&options, &monitor->device);
    if (!error)
        error = StdSndGetSampleAndFrameRate(monitor->device, &monitor->rate, &render->frame);
    if (!error)
        render->step_frames = step_frames_for(render, channels);
    return report_call(error);
}

/* Only building a task tells how many channels it gives. If the device lacks some, all starts again
 * on a wider one. */
static Status task_build(Render *render, uint32_t channels)
{
    Status status = device_open(render, channels);
    render->session = (RenderSession){render->monitor.device, render->rate, render->layout.channels,
                                      .dsps = render->dsps, .with_tail = render->with_tail};
    if (!status)
        status = file_task_build(&render->session.first, &render->session, render->file);
    if (status || render->session.first.channels <= channels)
        return status;
    DSPCloseCPUDevice(render->monitor.device);
    render->monitor.device = NULL;
    return task_build(render, render->session.first.channels);
}

static Status task_start(StreamBuilder *builder, DSPPatchPoint point)
{
    DSPError error = stream_builder_insert(builder, point);
    return report_call(error ? error : DSPSetTaskActive(builder->task));
}

static Status feeder_start(Render *render)
{
    const SoundShape *shape = &render->reader.shape;
    size_t length = length_at_rate(render->step_frames * render->frame, render->rate, shape->rate);
    StreamBuilder builder = stream_builder_new(render->monitor.device, "rtm-feeder");
    builder.rate = render->rate;
    Adapter adapter =
        stream_builder_from_fifo(&builder, (FifoFormat){.rate = shape->rate}, &shape->layout);
    render->feed = (Feed){.reader = &render->reader, .silence = UINT64_MAX};
    render->feed.fifo = stream_builder_add_fifo(&builder, &adapter, length);
    stream_builder_fold(&builder, &render->layout);
    stream_builder_widen(&builder, builder.device.channels);
    stream_builder_into_mix(&builder);
    return task_start(&builder, kdspPlayPoint);
}

static Status tap_start(Render *render)
{
    StreamBuilder builder = stream_builder_new(render->monitor.device, "rtm-tap");
    stream_builder_from_itb(&builder, builder.output_itb);
    stream_builder_keep_channels(&builder, render->session.first.channels);
    Adapter adapter = stream_builder_into_fifo(&builder, (FifoFormat){.rate = builder.rate});
    render->drain.fifo =
        stream_builder_add_fifo(&builder, &adapter, render->step_frames * render->frame);
    return task_start(&builder, kdspOutputPoint);
}

static Status output_open(Render *render, const char *path)
{
    SoundShape shape = render->reader.shape;
    shape.rate = render->rate;
    shape.channels = render->session.first.channels;
    shape.layout = render->layout;
    if (shape.channels != render->layout.channels) {
        shape.layout = layout_usual(shape.channels);
        shape.layout_is_stated = false;
    }
    shape.insist = render->encoding != 0;
    if (shape.insist)
        shape.encoding = render->encoding;
    /* A change can lengthen the tail. */
    if (render->with_tail && render->schedule.count > 0)
        shape.length = LENGTH_UNKNOWN;
    if (shape.length != LENGTH_UNKNOWN)
        shape.length = output_length(render, shape.length);
    render->drain.writer = &render->writer;
    render->drain.skip = (uint64_t)render->session.first.latency + render->session.split_latency;
    render->drain.limit = LENGTH_UNKNOWN;
    return report_unless(writer_open(&render->writer, path, &shape, warning_printer),
                         &render->writer.problem);
}

/* The frames that only bring the last samples across the DSPs are too late for a change. */
static uint64_t frames_until_change(const Render *render)
{
    uint64_t due = schedule_next_frame(&render->schedule, render->rate, render->frame);
    uint64_t limit = render->drain.limit;
    if (limit != LENGTH_UNKNOWN &&
        due >= howmany(limit + render->session.first.latency, render->frame))
        return UINT64_MAX;
    return due - render->frames;
}

static Status changes_make(Render *render)
{
    Status status = STATUS_DONE;
    while (!status && frames_until_change(render) == 0) {
        const Change *changes = NULL;
        size_t count = schedule_take(&render->schedule, &changes);
        status = render_session_change(&render->session, changes, count);
    }
    return status;
}

/* A step stops at the next change, and the last runs no frame that the output does not need. */
static uint64_t frames_wanted(const Render *render)
{
    const Drain *drain = &render->drain;
    uint64_t frames = MIN(frames_until_change(render), render->step_frames);
    if (drain->limit == LENGTH_UNKNOWN)
        return frames;
    uint64_t samples = drain->skip + drain->limit - render->writer.position;
    return MIN(frames, howmany(samples, render->frame));
}

static Status render_step(Render *render)
{
    Status status = feed_fill(&render->feed);
    if (!status)
        status = changes_make(render);
    if (render->reader.ended)
        render->drain.limit = output_length(render, render->reader.position);
    if (status || drain_is_done(&render->drain))
        return status;
    uint64_t frames = frames_wanted(render);
    DSPError error = DSPStepFrames(render->monitor.device, frames);
    render->frames += frames;
    render->monitor.task = render->session.current.builder.task;
    /* If both tell of a fault, the message names the task. */
    status = monitor_poll(&render->monitor, 0);
    if (!status)
        status = report_call(error);
    return status ? status : drain_empty(&render->drain);
}

static Status render_all(Render *render)
{
    uint64_t length = render->reader.shape.length;
    double total =
        length == LENGTH_UNKNOWN ? 0 : (double)output_length(render, length) / render->rate;
    Status status = STATUS_DONE;
    while (!status && !drain_is_done(&render->drain)) {
        status = render_step(render);
        progress_show((double)render->writer.position / render->rate, total);
    }
    if (!status)
        schedule_warn_of_rest(&render->schedule);
    return status;
}

static bool paths_are_one_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static Status layout_choose(Render *render, const char *text)
{
    render->layout = render->reader.shape.layout;
    Status status = value_layout("--layout", text, &render->layout);
    if (status || !text)
        return status;
    reader_warn_of_fold(&render->reader, &render->layout);
    render->reader.shape.layout_is_stated = true;
    return STATUS_DONE;
}

static Status render_prepare(Render *render)
{
    if (!render->rate)
        render->rate = render->reader.shape.rate;
    /* Two tasks can be mapped with different latencies, and the fade would then shift the sound. */
    if (render->dsps > 1 && schedule_has_replacement(&render->schedule)) {
        report_warning("a render that replaces its task runs on one DSP");
        render->dsps = 1;
    }
    Status status = task_build(render, render->layout.channels);
    if (!status)
        status = feeder_start(render);
    if (!status)
        status = render_session_start(&render->session);
    return status ? status : tap_start(render);
}

static Status render_run(const Arguments *arguments)
{
    const char *in = arguments->operands[1];
    const char *out = arguments->operands[2];
    Render render = {0};
    Status status = options_read(&render, arguments);
    if (!status && container_is_foreign(out) && paths_are_one_file(in, out))
        status = report_error(STATUS_BAD_INPUT,
                              "%s: rtm cannot write that format, and will not replace it with a "
                              "WAV; name a .flac or .wav file",
                              out);
    if (!status)
        status = task_argument_read(arguments->operands[0], &render.file);
    if (!status)
        status = schedule_read(&render.schedule, arguments);
    if (!status && !reader_open(&render.reader, in, warning_printer))
        status = report_problem(&render.reader.problem);
    if (!status)
        status = layout_choose(&render, arguments->options[LAYOUT]);
    if (!status)
        status = render_prepare(&render);
    if (!status)
        status = output_open(&render, out);
    if (!status)
        status = render_all(&render);
    if (!status && !writer_finish(&render.writer, paths_are_one_file(in, out)))
        status = report_problem(&render.writer.problem);
    writer_close(&render.writer);
    tuner_close(&render.session.tuner);
    session_close(render.monitor.device);
    reader_close(&render.reader);
    schedule_free(&render.schedule);
    DSPDisposeTaskFile(render.file);
    return status;
}

const Command render_command = {
    .name = "render",
    .operands = "TASK IN OUT",
    .least = 3,
    .most = 3,
    .summary = "Process a sound file; no daemon is needed",
    .details =
        "OUT has the rate, sample format and duration of IN, with the modules' latency\n"
        "removed. It appears only when it is whole, and may be IN. Either may be - for a pipe.\n"
        "A change takes effect at the first frame that starts at or after TIME, such as 1.5 or\n"
        "250ms. The options that make changes may be repeated.",
    .options =
        {
            [RATE] = {"--rate", "HZ", "Convert IN to this rate, before the task"},
            [LAYOUT] = {"--layout", "LAYOUT", "Fold IN to this layout, before the task"},
            [FRAME] = {"--frame", "N", "Samples in a frame, from 16 to 8192"},
            [DSPS] = {"--dsps", "N", "Spread the task over this many cores; OUT is the same"},
            [FORMAT] = {"--format", ENCODING_NAMES, "The sample format of OUT"},
            [TAIL] = {"--tail", NULL, "Go on until the modules have rung out"},
            [SET] = {"--set", "TIME:ID.PARAM=VALUE", "Set a parameter at that time"},
            [REPLACE] = {"--replace", "TIME:TASK", "Cross-fade to another task at that time"},
            [CHANGES] = {"--changes", "FILE", "Make the changes in this file, one a line"},
        },
    .run = render_run,
};
