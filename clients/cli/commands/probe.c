#include "base/monitor.h"
#include "base/session.h"
#include "base/transfer.h"
#include "common/allocation.h"
#include "common/terminal/value.h"
#include "inspection/vcd.h"

#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    OUTPUT,
    SECONDS,
};

enum {
    MOST_WIRES = 64,
    POLL_MS = 20, /* a probe's FIFO sends no messages */
};

static const double most_seconds = 1e9;

typedef struct Prober {
    const char *name, *path;
    double seconds; /* negative: no limit */
    Tap taps[MOST_WIRES];
    size_t count;
    Monitor monitor;
    uint32_t gear_frame;
    DSPTask *task;
    DSPTaskInfo state; /* as it was last seen */
    bool was_cut;

    /* The file, which is one of the two. */
    bool is_vcd;
    Vcd vcd;
    Writer writer;
    uint32_t channels;
    uint64_t position, limit; /* samples */
    uint64_t dropped;         /* frames */
    float *frame;
} Prober;

static Status arguments_read(Prober *prober, const Arguments *arguments)
{
    const char *const *wires = arguments->operands + 1;
    prober->name = arguments->operands[0];
    prober->path = arguments->options[OUTPUT];
    prober->seconds = -1;
    if (!prober->path)
        return report_error(STATUS_BAD_INPUT, "probe needs -o FILE.wav or -o FILE.vcd");
    prober->is_vcd = strcasecmp(path_extension(prober->path), ".vcd") == 0;
    Status status =
        value_number("--seconds", arguments->options[SECONDS], 0, most_seconds, &prober->seconds);
    for (; !status && prober->count < MOST_WIRES && wires[prober->count]; prober->count++)
        status = tap_parse(&prober->taps[prober->count], wires[prober->count]);
    return status;
}

static Status taps_check_match(const Tap *first, const Tap *other)
{
    if (other->info.rate == first->info.rate && other->info.length == first->info.length)
        return STATUS_DONE;
    return report_error(STATUS_BAD_INPUT, "%s is at %g Hz and %s at %g Hz; probe each by itself",
                        first->wire, first->info.rate, other->wire, other->info.rate);
}

static void task_warn_inactive(const Prober *prober)
{
    report_warning("%s is inactive, so nothing comes until it is started", prober->name);
}

/* Only its owner gets its messages. That it has gone shows in the FIFOs. */
static void task_watch(Prober *prober)
{
    DSPTaskInfo now = {DSP_SIZED(DSPTaskInfo)};
    if (DSPGetTaskInfo(prober->task, &now))
        return;
    if (prober->state.active && !now.active && now.reason != kdspStopFinished)
        task_warn_inactive(prober);
    if (now.cuts > prober->state.cuts && !prober->was_cut) {
        prober->was_cut = true;
        report_warning("a frame of %s was cut short, so some wires may lack it", prober->name);
    }
    prober->state = now;
}

static Status taps_attach(Prober *prober)
{
    Monitor *monitor = &prober->monitor;
    DSPError error =
        StdSndGetSampleAndFrameRate(monitor->device, &monitor->rate, &prober->gear_frame);
    if (!error)
        error = DSPFindTask(monitor->device, prober->name, &prober->task);
    if (!error)
        error = DSPGetTaskInfo(prober->task, &prober->state);
    if (!error && !prober->state.active)
        task_warn_inactive(prober);
    Status status = report_call(error);
    for (Tap *tap = prober->taps; !status && tap < prober->taps + prober->count; tap++) {
        status = tap_attach(tap, prober->task);
        if (!status)
            status = taps_check_match(prober->taps, tap);
        prober->channels += tap->count;
    }
    return status;
}

static Status file_open(Prober *prober)
{
    const DSPProbeInfo *info = &prober->taps->info;
    prober->limit =
        prober->seconds < 0 ? LENGTH_UNKNOWN : (uint64_t)llround(prober->seconds * info->rate);
    prober->frame = memory_require(calloc((size_t)info->length * prober->channels, sizeof(float)));
    if (prober->is_vcd)
        return vcd_open(&prober->vcd, prober->path, prober->name, prober->taps, prober->count);
    SoundShape shape = {.rate = (uint32_t)lround(info->rate),
                        .channels = prober->channels,
                        .layout = layout_none(prober->channels),
                        .length = prober->limit,
                        .encoding = SF_FORMAT_FLOAT};
    return report_unless(writer_open(&prober->writer, prober->path, &shape, warning_printer),
                         &prober->writer.problem);
}

/* Whether every tap has the same frame ready. Probes start one after another, so the frames that
 * only the earlier ones got are passed over. */
static bool taps_line_up(Prober *prober)
{
    uint64_t number = 0;
    for (size_t i = 0, agreed = 0; agreed < prober->count; i = (i + 1) % prober->count) {
        Tap *tap = &prober->taps[i];
        while (tap_is_ready(tap) && tap_frame_number(tap) < number)
            tap_advance(tap);
        if (!tap_is_ready(tap))
            return false;
        agreed = tap_frame_number(tap) == number ? agreed + 1 : 1;
        number = tap_frame_number(tap);
    }
    return true;
}

static Status frame_write(Prober *prober)
{
    float *column = prober->frame;
    bool dropped = false;
    for (Tap *tap = prober->taps; tap < prober->taps + prober->count; tap++) {
        dropped |= tap_copy(tap, column, prober->channels, prober->is_vcd ? NAN : 0);
        tap_advance(tap);
        column += tap->count;
    }
    size_t length = (size_t)MIN(prober->taps->info.length, prober->limit - prober->position);
    prober->position += length;
    if (dropped && prober->dropped++ == 0)
        report_warning("frames are being dropped, since the file is not written fast enough");
    if (prober->is_vcd)
        return vcd_write(&prober->vcd, prober->frame, length);
    return report_unless(writer_write(&prober->writer, prober->frame, length),
                         &prober->writer.problem);
}

/* It writes only as much as had come when it began, so that a slow file cannot keep the caller from
 * its signals. */
static Status frames_write(Prober *prober)
{
    Status status = STATUS_DONE;
    uint64_t left = tap_backlog(prober->taps);
    for (; !status && left > 0 && prober->position < prober->limit && taps_line_up(prober); left--)
        status = frame_write(prober);
    return status;
}

/* The monitor minds the rate. The taps count in frames, so their length must not change either. */
static Status gear_watch(Prober *prober)
{
    Monitor *monitor = &prober->monitor;
    uint32_t rate = 0;
    uint32_t frame = 0;
    if (!monitor_poll(monitor, 0))
        monitor->status = report_call(StdSndGetSampleAndFrameRate(monitor->device, &rate, &frame));
    if (!monitor->status && frame != prober->gear_frame)
        monitor->status = report_error(STATUS_FAILED, "the frame changed from %u samples to %u",
                                       prober->gear_frame, frame);
    return monitor->status;
}

/* A failure of the daemon stays in the monitor, so that what has come is kept. */
static Status prober_capture(Prober *prober, int interrupts)
{
    Status status = STATUS_DONE;
    for (bool over = false; !status && !over && prober->position < prober->limit;) {
        struct pollfd interrupt = {interrupts, POLLIN, 0};
        over = poll(&interrupt, 1, POLL_MS) > 0 || DSPFIFOIsFinished(prober->taps->fifo);
        if (gear_watch(prober))
            over = true;
        if (!over)
            task_watch(prober);
        status = frames_write(prober);
        progress_show((double)prober->position / prober->taps->info.rate, prober->seconds);
    }
    return status;
}

static Status prober_finish(Prober *prober)
{
    /* A daemon that failed at once must not replace an older file with an empty one. */
    if (prober->monitor.status && prober->position == 0)
        return prober->monitor.status;
    if (prober->dropped)
        report_warning("%" PRIu64 " frames were dropped; %s stands in for them", prober->dropped,
                       prober->is_vcd ? "NaN" : "silence");
    if (prober->seconds > 0 && prober->position < prober->limit &&
        DSPFIFOIsFinished(prober->taps->fifo))
        report_warning("%s was removed or replaced after %.3f s", prober->name,
                       (double)prober->position / prober->taps->info.rate);
    Writer *writer = &prober->writer;
    Status status = prober->is_vcd ? vcd_finish(&prober->vcd)
                                   : report_unless(writer_finish(writer, true), &writer->problem);
    return status ? status : prober->monitor.status;
}

static Status prober_record(Prober *prober)
{
    int interrupts = -1;
    Status status = file_open(prober);
    if (!status)
        status = interrupts_catch(&interrupts);
    if (status)
        return status;
    status = prober_capture(prober, interrupts);
    close(interrupts);
    return status ? status : prober_finish(prober);
}

static Status probe_run(const Arguments *arguments)
{
    Prober prober = {.state = {DSP_SIZED(DSPTaskInfo)}};
    Status status = arguments_read(&prober, arguments);
    if (!status)
        status = report_call(session_open(arguments, &prober.monitor.device));
    if (!status)
        status = taps_attach(&prober);
    if (!status)
        status = prober_record(&prober);
    vcd_close(&prober.vcd);
    writer_close(&prober.writer);
    session_close(prober.monitor.device);
    for (size_t i = 0; i < prober.count; i++)
        free(prober.taps[i].frames);
    free(prober.frame);
    return status;
}

const Command probe_command = {
    .name = "probe",
    .operands = "NAME WIRE...",
    .least = 2,
    .most = 1 + MOST_WIRES,
    .summary = "Record wires of a running task, without disturbing it",
    .details = "A WIRE is in, out, ID or ID.SECTION, and may end in channels: eq[0], split[2:4].\n"
               "The file has their channels side by side. Ctrl-C ends it, and completes the file.",
    .options =
        {
            [OUTPUT] = {"-o", "FILE", "FILE.wav, FILE.vcd, or - for WAV on stdout"},
            [SECONDS] = {"--seconds", "S", "Stop after exactly this long"},
        },
    .run = probe_run,
};
