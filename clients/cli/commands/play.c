#include "base/monitor.h"
#include "base/session.h"
#include "base/task_argument.h"
#include "base/transfer.h"
#include "common/terminal/value.h"

#include <stream/stream.h>
#include <sys/param.h>
#include <time.h>

enum {
    TASK,
    DSP,
    LAYOUT,
};

enum {
    /* Half a second at the highest rate and channel count would be 49 MB. */
    MOST_FIFO_SAMPLES = 1 << 20,
    LEAST_FIFO_FRAMES = 4,
};

typedef struct Player {
    DSPTaskFile *file;
    DSPTaskFileInfo info;
    Pin pin;
    Reader reader;
    Monitor monitor;
    Feed feed;
    Stream stream;
} Player;

static size_t fifo_length(uint32_t rate, uint32_t frame, const SoundShape *shape)
{
    size_t length = MIN(shape->rate / 2, MOST_FIFO_SAMPLES / shape->channels);
    size_t least = length_at_rate((uint64_t)frame * LEAST_FIFO_FRAMES, rate, shape->rate);
    return MAX(length, least);
}

static Status layout_override(Reader *reader, const char *text)
{
    SoundShape *shape = &reader->shape;
    Status status = value_layout("--layout", text, &shape->layout);
    shape->layout_is_stated |= text != NULL;
    if (status || shape->layout.channels == shape->channels)
        return status;
    return report_error(STATUS_BAD_INPUT,
                        "--layout has %u channels, and %s has %u; it says what the file is, and "
                        "rtmd's own layout says what that is folded to",
                        shape->layout.channels, reader->name, shape->channels);
}

static DSPError player_open_stream(Player *player)
{
    DSPDevice *device = player->monitor.device;
    const SoundShape *sound = &player->reader.shape;
    uint32_t rate = 0;
    uint32_t frame = 0;
    DSPError error = StdSndGetSampleAndFrameRate(device, &rate, &frame);
    if (error)
        return error;
    StreamShape shape = {.name = player->info.name,
                         .id_prefix = "rtm",
                         .file = player->file,
                         .format = {.rate = sound->rate},
                         .layout = sound->layout,
                         .buffer = fifo_length(rate, frame, sound),
                         .spreads = !player->pin.given,
                         .split = player->info.split};
    return stream_open(&player->stream, device, &shape);
}

static Status player_build(Player *player)
{
    const Stream *stream = &player->stream;
    Status status = report_call(player_open_stream(player));
    if (!status && player->file)
        status = task_option_require_output(&stream->file);
    if (status)
        return status;
    Layout mix = stream_device_layout(&stream->device, false);
    if (!player->file)
        reader_warn_of_fold(&player->reader, &mix);
    player->monitor.task = stream->task;
    player->monitor.rate = stream->device.rate;
    player->feed.fifo = stream->fifo;
    player->feed.reader = &player->reader;
    /* It pushes the last samples through the modules. */
    player->feed.silence =
        length_at_rate(stream->file.latency, stream->device.rate, player->reader.shape.rate);
    return report_call(DSPFIFOSetMessageMode(player->feed.fifo, kdspFIFOLow | kdspFIFOUnderrun));
}

static Status player_refill(Player *player)
{
    if (feed_is_done(&player->feed))
        return STATUS_DONE;
    Status status = feed_fill(&player->feed);
    if (!status && feed_is_done(&player->feed))
        status = report_call(DSPFIFOFinish(player->feed.fifo));
    return status;
}

static void player_show_progress(const Player *player)
{
    const SoundShape *shape = &player->reader.shape;
    size_t waiting = DSPFIFOGetReadCount(player->feed.fifo) / sizeof(float) / shape->channels;
    double played = (double)player->reader.position - (double)waiting;
    progress_show(played > 0 ? played / shape->rate : 0,
                  shape->length == LENGTH_UNKNOWN ? 0 : (double)shape->length / shape->rate);
}

/* The task has ended, but its last frame has still to cross the inserts and the sound device. */
static Status device_wait_out(DSPDevice *device)
{
    const uint64_t second = 1000000000;
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPUpdateCPUDeviceInfo(device, &info);
    if (error || info.stepped)
        return report_call(error);
    uint64_t samples = (uint64_t)info.postprocess_latency + info.output_latency + info.frame;
    uint64_t ns = samples * second / info.rate;
    nanosleep(&(struct timespec){(time_t)(ns / second), (long)(ns % second)}, NULL);
    return STATUS_DONE;
}

static Status player_play(Player *player)
{
    Status status = player_refill(player);
    if (!status)
        status = report_call(DSPSetTaskActive(player->stream.task));
    while (!status && !player->monitor.ended) {
        status = monitor_poll(&player->monitor, -1);
        if (!status)
            status = player_refill(player);
        player_show_progress(player);
    }
    return status ? status : device_wait_out(player->monitor.device);
}

static Status play_run(const Arguments *arguments)
{
    Player player = {
        .info = {DSP_SIZED(DSPTaskFileInfo), .name = "play", .split = kdspSplitAsNeeded}};
    Status status = task_argument_describe(arguments->options[TASK], &player.file, &player.info);
    if (!status)
        status = pin_read(&player.pin, arguments->options[DSP], &player.info);
    if (!status && !reader_open(&player.reader, arguments->operands[0], warning_printer))
        status = report_problem(&player.reader.problem);
    if (!status)
        status = layout_override(&player.reader, arguments->options[LAYOUT]);
    if (!status)
        status = pin_sign_in(&player.pin, arguments, &player.monitor.device);
    if (!status)
        status = player_build(&player);
    if (!status)
        status = player_play(&player);
    session_close(player.monitor.device);
    reader_close(&player.reader);
    DSPDisposeTaskFile(player.file);
    return status;
}

const Command play_command = {
    .name = "play",
    .operands = "FILE",
    .least = 1,
    .most = 1,
    .summary = "Play a sound file",
    .details = "FILE may be - for a pipe. It is converted to the device's rate and layout.",
    .options =
        {
            [TASK] = {"--task", "TASK", "Pass it through this task file's modules"},
            [DSP] = PIN_OPTION,
            [LAYOUT] = {"--layout", "LAYOUT", "The layout of FILE, in place of what it says"},
        },
    .run = play_run,
};
