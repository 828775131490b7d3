#include "base/monitor.h"
#include "base/session.h"
#include "base/task_argument.h"
#include "base/transfer.h"
#include "common/terminal/value.h"

#include <math.h>
#include <stream/builder.h>
#include <string.h>
#include <unistd.h>

enum {
    TASK,
    SECONDS,
    RATE,
    CHANNELS,
    FORMAT,
    DSP,
    LAYOUT,
};

enum {
    /* 11 s of stereo at 48 kHz, for a disk that stalls. */
    FIFO_SAMPLES = 1 << 20,
    WAKES_A_SECOND = 20,
};

static const double most_seconds = 1e9;

typedef struct Recorder {
    double seconds; /* negative: until interrupted */
    SoundShape shape;
    bool by_number;

    DSPTaskFile *file;
    DSPTaskFileInfo info;
    Pin pin;
    Writer writer;
    Monitor monitor;
    Drain drain;
} Recorder;

/* The layout is left with no channels if neither option gives a count. */
static Status layout_read(SoundShape *shape, const char *text)
{
    shape->layout = layout_usual(shape->channels);
    Status status = value_layout("--layout", text, &shape->layout);
    if (status || !shape->channels || shape->layout.channels == shape->channels)
        return status;
    return report_error(STATUS_BAD_INPUT, "--layout has %u channels, and --channels is %u",
                        shape->layout.channels, shape->channels);
}

static Status options_read(Recorder *recorder, const Arguments *arguments)
{
    const char *const *options = arguments->options;
    SoundShape *shape = &recorder->shape;
    recorder->seconds = -1;
    *shape = (SoundShape){.encoding = SF_FORMAT_FLOAT, .insist = options[FORMAT]};
    Status status =
        value_number("--seconds", options[SECONDS], 0, most_seconds, &recorder->seconds);
    if (!status)
        status = value_count("--rate", options[RATE], 1, MOST_FILE_RATE, &shape->rate);
    if (!status)
        status = value_count("--channels", options[CHANNELS], 1, kdspMaxChannels, &shape->channels);
    if (!status)
        status = layout_read(shape, options[LAYOUT]);
    recorder->by_number = options[LAYOUT] && !layout_mask(&shape->layout);
    if (!status)
        status = encoding_read(options[FORMAT], &shape->encoding);
    if (!status)
        status = task_argument_describe(options[TASK], &recorder->file, &recorder->info);
    return status ? status : pin_read(&recorder->pin, options[DSP], &recorder->info);
}

static DSPError fifo_ask_for_messages(DSPFIFO *fifo, const SoundShape *shape)
{
    size_t batch = shape->rate / WAKES_A_SECOND * sizeof(float) * shape->channels;
    size_t half = DSPFIFOGetSize(fifo) / 2;
    DSPError error = DSPFIFOSetMessageThreshold(fifo, 0, batch < half ? batch : half);
    return error ? error : DSPFIFOSetMessageMode(fifo, kdspFIFOHigh | kdspFIFOOverrun);
}

/* Unlike a Stream's, its layout and the length of its FIFO may follow from the task file. */
static Status recorder_wire(Recorder *recorder, StreamBuilder *builder)
{
    const SoundShape *shape = &recorder->shape;
    stream_builder_from_itb(builder, builder->input_itb);
    if (recorder->file) {
        DSPBuildResult built = stream_builder_add_file(builder, recorder->file, &builder->mix);
        Status status =
            builder->error ? report_call(builder->error) : task_option_require_output(&built);
        if (status)
            return status;
        recorder->drain.skip = length_at_rate(built.latency, builder->rate, shape->rate);
    }
    if (shape->layout.channels)
        stream_builder_fold(builder, &shape->layout);
    else if (recorder->by_number)
        builder->layout = layout_none(builder->layout.channels);
    if (builder->error)
        return report_call(builder->error);
    Adapter adapter = stream_builder_into_fifo(builder, (FifoFormat){.rate = shape->rate});
    recorder->drain.fifo =
        stream_builder_add_fifo(builder, &adapter, FIFO_SAMPLES / adapter.layout.channels);
    if (!recorder->pin.given)
        stream_builder_let_spread(builder, recorder->info.split);
    return report_call(stream_builder_insert(builder, kdspRecordPoint));
}

static Status recorder_build(Recorder *recorder)
{
    SoundShape *shape = &recorder->shape;
    StreamBuilder builder = stream_builder_new(recorder->monitor.device, recorder->info.name);
    if (!shape->rate)
        shape->rate = builder.rate;
    Status status = recorder_wire(recorder, &builder);
    if (status)
        return status;
    if (strcmp(builder.device.input, "null") == 0)
        report_warning("the input is null, which is silent; start rtmd with --input alsa:default");

    recorder->monitor.rate = builder.rate;
    shape->layout = builder.layout;
    shape->layout_is_stated = true;
    shape->channels = builder.layout.channels;
    shape->length =
        recorder->seconds < 0 ? LENGTH_UNKNOWN : (uint64_t)llround(recorder->seconds * shape->rate);
    recorder->monitor.task = builder.task;
    recorder->drain.writer = &recorder->writer;
    recorder->drain.limit = shape->length;
    return report_call(fifo_ask_for_messages(recorder->drain.fifo, shape));
}

/* A failure of the daemon or the task stays in the monitor, so that the sound so far is kept. */
static Status recorder_capture(Recorder *recorder, int interrupts)
{
    Monitor *monitor = &recorder->monitor;
    Status status = report_call(DSPSetTaskActive(monitor->task));
    for (bool over = false; !status && !over && !drain_is_done(&recorder->drain);) {
        over = session_wait(monitor->device, interrupts);
        if (monitor_poll(monitor, 0) || monitor->ended)
            over = true;
        status = drain_empty(&recorder->drain);
        progress_show((double)recorder->writer.position / recorder->shape.rate, recorder->seconds);
    }
    return status;
}

static Status recorder_record(Recorder *recorder, const char *path)
{
    int interrupts = -1;
    if (!writer_open(&recorder->writer, path, &recorder->shape, warning_printer))
        return report_problem(&recorder->writer.problem);
    Status status = interrupts_catch(&interrupts);
    if (status)
        return status;
    status = recorder_capture(recorder, interrupts);
    close(interrupts);
    /* A task that failed at once must not replace an older file with an empty one. */
    if (!status && (!recorder->monitor.status || recorder->writer.position > 0) &&
        !writer_finish(&recorder->writer, true))
        status = report_problem(&recorder->writer.problem);
    return status ? status : recorder->monitor.status;
}

static Status record_run(const Arguments *arguments)
{
    Recorder recorder = {
        .info = {DSP_SIZED(DSPTaskFileInfo), .name = "record", .split = kdspSplitAsNeeded}};
    Status status = options_read(&recorder, arguments);
    if (!status)
        status = pin_sign_in(&recorder.pin, arguments, &recorder.monitor.device);
    if (!status)
        status = recorder_build(&recorder);
    if (!status)
        status = recorder_record(&recorder, arguments->operands[0]);
    writer_close(&recorder.writer);
    session_close(recorder.monitor.device);
    DSPDisposeTaskFile(recorder.file);
    return status;
}

const Command record_command = {
    .name = "record",
    .operands = "FILE",
    .least = 1,
    .most = 1,
    .summary = "Record the input to a sound file",
    .details = "FILE may be - for a pipe. Ctrl-C ends the recording, and completes the file.",
    .options =
        {
            [TASK] = {"--task", "TASK", "Pass it through this task file's modules"},
            [SECONDS] = {"--seconds", "S", "Stop after exactly this long"},
            [RATE] = {"--rate", "HZ", "The rate of FILE; by default the device's"},
            [CHANNELS] = {"--channels", "N", "By default as many as the device has"},
            [FORMAT] = {"--format", ENCODING_NAMES, "The sample format; f32 by default"},
            [DSP] = PIN_OPTION,
            [LAYOUT] = {"--layout", "LAYOUT", "Fold the input to this layout, such as stereo"},
        },
    .run = record_run,
};
