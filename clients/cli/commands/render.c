/* Renders with the wiring of live sound, on a private daemon whose clock is stepped:
 *
 *     IN -> FIFO -> feeder -> output ITB -> the task -> output ITB -> tap -> FIFO -> OUT
 */
#include "audio/chain.h"
#include "audio/monitor.h"
#include "audio/transfer.h"
#include "progress.h"
#include "session.h"
#include "task_argument.h"
#include "value.h"

#include <sys/stat.h>

enum {
    RATE,
    FRAME,
    FORMAT,
    TAIL,
};

enum {
    /* Large enough that a step's round trip is lost in its work, and small enough for the cache. */
    STEP_BYTES = 1 << 19,
};

typedef struct Render {
    uint32_t rate, frame; /* 0: the file's, and rtmd's default */
    int encoding;         /* 0: the file's */
    bool with_tail;

    DSPTaskFile *file;
    Reader reader;
    Writer writer;
    Monitor monitor;
    Feed feed;
    Drain drain;
    size_t step_frames;
    uint32_t tail;
} Render;

static Status options_read(Render *render, const Arguments *arguments)
{
    const char *const *options = arguments->options;
    render->with_tail = options[TAIL];
    Status status = value_count("--rate", options[RATE], 1, MOST_FILE_RATE, &render->rate);
    if (!status)
        status = value_count("--frame", options[FRAME], kdspMinFrame, kdspMaxFrame, &render->frame);
    return status ? status : encoding_read(options[FORMAT], &render->encoding);
}

/* Neither the input nor the output of a step is more than STEP_BYTES, unless one frame's is. */
static size_t step_frames_for(const Render *render)
{
    const SoundShape *in = &render->reader.shape;
    uint64_t length = in->rate > render->rate
                          ? length_at_rate(render->frame, render->rate, in->rate)
                          : render->frame;
    uint64_t frame_bytes = sizeof(float) * length * in->channels;
    return frame_bytes > STEP_BYTES ? 1 : STEP_BYTES / frame_bytes;
}

/* The length of OUT for that much of IN. */
static uint64_t output_length(const Render *render, uint64_t input_length)
{
    return length_at_rate(input_length, render->reader.shape.rate, render->rate) + render->tail;
}

/* Nothing is paced, so a file at a rate that no device has needs only its modules told of it. */
static Status device_open(Render *render)
{
    uint32_t rate = render->rate < kdspMinRate ? kdspMinRate : render->rate;
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .frame = render->frame,
                                 .rate = rate > kdspMaxRate ? kdspMaxRate : rate,
                                 .channels = render->reader.shape.channels, .no_admission = true};
    Monitor *monitor = &render->monitor;
    monitor->exact = true;
    DSPError error = DSPOpenPrivateDevice(&options, &monitor->device);
    if (!error)
        error = StdSndGetSampleAndFrameRate(monitor->device, &monitor->rate, &render->frame);
    if (!error)
        render->step_frames = step_frames_for(render);
    return report_call(error);
}

static Status feeder_start(Render *render)
{
    const SoundShape *shape = &render->reader.shape;
    Chain chain = chain_new(render->monitor.device, "feeder", NULL);
    render->feed = (Feed){.reader = &render->reader, .silence = UINT64_MAX};
    chain.rate = render->rate;
    chain_from_fifo(&chain, shape->rate, shape->channels,
                    length_at_rate(render->step_frames * render->frame, render->rate, shape->rate),
                    &render->feed.fifo);
    Status status = chain_into_mix(&chain);
    return status ? status : report_call(DSPSetTaskActive(chain.task));
}

/* IN arrives on the output side, where each point of the input side has a twin. */
static DSPPatchPoint point_on_output_side(DSPPatchPoint point)
{
    if (point == kdspPreprocessPoint)
        return kdspPostprocessPoint;
    return point < kdspPlayPoint ? kdspOutputPoint : point;
}

static Status task_start(Render *render)
{
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPBuildOptions odd_rate = {DSP_SIZED(DSPBuildOptions), .scale = render->frame,
                                .rate = render->rate};
    DSPError error = DSPGetTaskFileInfo(render->file, &info);
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions),
                               .point = point_on_output_side(info.point),
                               .build = render->rate == render->monitor.rate ? NULL : &odd_rate};
    if (!error)
        error = DSPStartTaskFile(render->monitor.device, render->file, &options, NULL, &built);
    if (error)
        return report_call(error);

    if (options.point == kdspOutputPoint || !built.output) {
        report_warning("%s only listens, so the output is the input unchanged", info.name);
        return STATUS_DONE;
    }
    /* What a task at `play` adds is late, but IN is not, so there the latency lengthens the tail.
     */
    bool sums = options.point == kdspPlayPoint;
    render->drain.skip = sums ? 0 : built.latency;
    render->tail = render->with_tail ? built.tail + (sums ? built.latency : 0) : 0;
    return STATUS_DONE;
}

static Status tap_start(Render *render)
{
    Chain chain = chain_new(render->monitor.device, "tap", NULL);
    chain_from_itb(&chain, chain.output_itb);
    Status status = chain_into_fifo(&chain, kdspOutputPoint, chain.rate,
                                    render->step_frames * render->frame, &render->drain.fifo);
    return status ? status : report_call(DSPSetTaskActive(chain.task));
}

static Status output_open(Render *render, const char *path)
{
    SoundShape shape = render->reader.shape;
    shape.rate = render->rate;
    shape.insist = render->encoding != 0;
    if (shape.insist)
        shape.encoding = render->encoding;
    if (shape.length != LENGTH_UNKNOWN)
        shape.length = output_length(render, shape.length);
    render->drain.writer = &render->writer;
    render->drain.limit = LENGTH_UNKNOWN;
    return writer_open(&render->writer, path, &shape);
}

/* The last step runs no frame that the output does not need. */
static uint64_t frames_wanted(const Render *render)
{
    const Drain *drain = &render->drain;
    if (drain->limit == LENGTH_UNKNOWN)
        return render->step_frames;
    uint64_t samples = drain->skip + drain->limit - render->writer.position;
    uint64_t frames = (samples + render->frame - 1) / render->frame;
    return frames < render->step_frames ? frames : render->step_frames;
}

static Status render_step(Render *render)
{
    Status status = feed_fill(&render->feed);
    if (render->reader.ended)
        render->drain.limit = output_length(render, render->reader.position);
    if (status || drain_is_done(&render->drain))
        return status;
    DSPError error = DSPStepFrames(render->monitor.device, frames_wanted(render));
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
    return status;
}

static bool paths_are_one_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static Status render_prepare(Render *render)
{
    if (!render->rate)
        render->rate = render->reader.shape.rate;
    Status status = device_open(render);
    if (!status)
        status = feeder_start(render);
    if (!status)
        status = task_start(render);
    return status ? status : tap_start(render);
}

static Status render_run(const Arguments *arguments)
{
    const char *in = arguments->operands[1];
    const char *out = arguments->operands[2];
    Render render = {0};
    Status status = options_read(&render, arguments);
    if (!status)
        status = task_argument_read(arguments->operands[0], &render.file);
    if (!status)
        status = reader_open(&render.reader, in);
    if (!status)
        status = render_prepare(&render);
    if (!status)
        status = output_open(&render, out);
    if (!status)
        status = render_all(&render);
    if (!status)
        status = writer_finish(&render.writer, paths_are_one_file(in, out));
    writer_close(&render.writer);
    session_close(render.monitor.device);
    reader_close(&render.reader);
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
        "removed. It appears only when it is whole, and may be IN. Either may be - for a pipe.",
    .options =
        {
            [RATE] = {"--rate", "HZ", "Convert IN to this rate, before the task"},
            [FRAME] = {"--frame", "N", "Samples in a frame, from 16 to 8192"},
            [FORMAT] = {"--format", ENCODING_NAMES, "The sample format of OUT"},
            [TAIL] = {"--tail", NULL, "Go on until the modules have rung out"},
        },
    .run = render_run,
};
