#include "pcm.h"

#include "format.h"

#include <sys/timerfd.h>

enum {
    SECOND_NS = 1000000000,
    LEAST_TICK_NS = 500000,
    MOST_TICK_NS = 50000000,
    DRAIN_LOOK_MS = 20,
};

static bool plays(const Pcm *pcm)
{
    return pcm->io.stream == SND_PCM_STREAM_PLAYBACK;
}

static size_t frame_bytes(const Pcm *pcm)
{
    return pcm->io.channels * sizeof(float);
}

int pcm_check(Pcm *pcm, DSPError error)
{
    if (!error)
        return 0;
    if (!pcm->lost)
        SNDERR("rtm: %s", DSPGetLastError());
    pcm->lost |= error == kdspDaemonLost;
    return error == kdspDaemonLost        ? -ENODEV
           : error == kdspNoDaemon        ? -ECONNREFUSED
           : error == kdspNotEnoughGPB    ? -EBUSY
           : error == kdspNotEnoughMemory ? -ENOMEM
                                          : -EINVAL;
}

/* ---- Waking. A timer does it, so that no other process stands between the DSP and us. ---- */

static void timer_set(const Pcm *pcm, bool ticking)
{
    uint64_t ns = ticking ? (uint64_t)pcm->io.period_size * SECOND_NS / pcm->io.rate / 4 : 0;
    struct timespec tick = {0, ns < LEAST_TICK_NS  ? LEAST_TICK_NS
                               : ns > MOST_TICK_NS ? MOST_TICK_NS
                                                   : (long)ns};
    timerfd_settime(pcm->io.poll_fd, 0, &(struct itimerspec){tick, {0, ticking}}, NULL);
}

static void on_message(const DSPMessage *message, void *context)
{
    Pcm *pcm = context;
    bool stopped = message->kind == kdspTaskInactiveMessage && message->task == pcm->stream.task;
    bool failed = stopped && message->reason != kdspStopFinished;
    if (failed || message->kind == kdspWarningMessage)
        SNDERR("rtm: %s", message->text);
    pcm->lost |= failed;
    pcm->ended |= stopped;
    pcm->stale |= message->kind == kdspGearMessage;
}

static int hear(Pcm *pcm, int timeout_ms)
{
    pcm_check(pcm, DSPDispatchMessages(pcm->device, timeout_ms, on_message, pcm));
    if (pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_DISCONNECTED);
    return pcm->lost ? -ENODEV : 0;
}

/* ---- Positions ---- */

/* The next unbroken span at the host's end, of `most` frames at most. */
static size_t span_begin(const Pcm *pcm, float **samples, size_t most)
{
    size_t bytes = 0;
    if (plays(pcm))
        DSPFIFOBeginWrite(pcm->stream.fifo, (void **)samples, &bytes);
    else
        DSPFIFOBeginRead(pcm->stream.fifo, (const void **)samples, &bytes);
    return bytes / frame_bytes(pcm) < most ? bytes / frame_bytes(pcm) : most;
}

static void span_end(Pcm *pcm, size_t frames)
{
    (plays(pcm) ? DSPFIFOEndWrite : DSPFIFOEndRead)(pcm->stream.fifo, frames * frame_bytes(pcm));
    pcm->host_position += frames;
}

static void skip(Pcm *pcm, size_t frames, bool clears)
{
    float *samples = NULL;
    for (size_t count = 0; frames > 0 && (count = span_begin(pcm, &samples, frames));
         frames -= count) {
        if (clears)
            memset(samples, 0, count * frame_bytes(pcm));
        span_end(pcm, count);
    }
}

/* No callback tells of a rewind or a forward: the application's pointer has just moved. */
static void follow_application(Pcm *pcm)
{
    uint64_t ahead =
        (pcm->io.appl_ptr + pcm->boundary - pcm->host_position % pcm->boundary) % pcm->boundary;
    if (ahead == 0 || pcm->ending)
        return;
    if (ahead < pcm->boundary / 2) {
        skip(pcm, ahead, false);
    } else if (DSPFIFORewind(pcm->stream.fifo, (pcm->boundary - ahead) * frame_bytes(pcm)) ==
               kdspNoError) {
        pcm->host_position -= pcm->boundary - ahead;
    } else {
        pcm->stale = true; /* by snd_pcm_reset */
    }
}

static size_t count_waiting(const Pcm *pcm)
{
    size_t waiting = DSPFIFOGetReadCount(pcm->stream.fifo) / frame_bytes(pcm);
    return waiting < pcm->io.buffer_size ? waiting : pcm->io.buffer_size;
}

/* What the application may write or read. */
static size_t count_available(const Pcm *pcm)
{
    return plays(pcm) ? pcm->io.buffer_size - count_waiting(pcm) : count_waiting(pcm);
}

/* ALSA ends a drain when the pointers meet, and the modules may still hold sound then. */
static void follow_dsp(Pcm *pcm)
{
    size_t waiting = count_waiting(pcm);
    waiting += waiting == 0 && pcm->ending && !pcm->ended;
    uint64_t position = plays(pcm) ? pcm->host_position - waiting : pcm->host_position + waiting;
    if (position > pcm->dsp_position && position <= pcm->host_position + waiting)
        pcm->dsp_position = position;
}

static bool is_in_xrun(const Pcm *pcm)
{
    if (pcm->ending)
        return false;
    if (pcm->running)
        return pcm->stale || count_available(pcm) >= pcm->stop_threshold;
    return pcm->stale && pcm->io.state == SND_PCM_STATE_PREPARED;
}

/* ALSA takes any error here as an xrun, so a loss shows in the state instead. */
static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    if (hear(pcm, 0) == 0 && pcm->stream.fifo) {
        follow_application(pcm);
        follow_dsp(pcm);
        if (is_in_xrun(pcm))
            return -EPIPE;
    }
    return (snd_pcm_sframes_t)(pcm->dsp_position % pcm->boundary);
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t size)
{
    Pcm *pcm = (Pcm *)io;
    float *samples = NULL;
    size_t done = 0;
    if (pcm->lost)
        return -ENODEV;
    follow_application(pcm);
    for (size_t count = 0; done < size && (count = span_begin(pcm, &samples, size - done));
         done += count) {
        if (plays(pcm))
            format_decode(io->format, io->channels, samples, areas, offset + done, count);
        else
            format_encode(io->format, io->channels, areas, offset + done, samples, count);
        span_end(pcm, count);
    }
    return done > 0 || size == 0 ? (snd_pcm_sframes_t)done : -EPIPE;
}

static int delay(snd_pcm_ioplug_t *io, snd_pcm_sframes_t *frames)
{
    Pcm *pcm = (Pcm *)io;
    if (hear(pcm, 0) < 0 || io->state == SND_PCM_STATE_XRUN)
        return pcm->lost ? -ENODEV : -EPIPE;
    if (!pcm->stream.fifo)
        return -EBADFD;
    follow_application(pcm);
    *frames = (snd_pcm_sframes_t)(count_waiting(pcm) + pcm->beyond);
    return 0;
}

/* ALSA calls this without its lock, so it moves nothing. */
static int poll_revents(snd_pcm_ioplug_t *io, struct pollfd *sources, unsigned count,
                        unsigned short *events)
{
    (void)sources, (void)count;
    Pcm *pcm = (Pcm *)io;
    uint64_t ticks = 0;
    if (read(io->poll_fd, &ticks, sizeof ticks) < 0 && errno != EAGAIN)
        return -errno;
    unsigned short ready = plays(pcm) ? POLLOUT : POLLIN;
    if (hear(pcm, 0) < 0 || io->state == SND_PCM_STATE_SETUP || io->state == SND_PCM_STATE_XRUN ||
        !pcm->stream.fifo)
        *events = ready | POLLERR;
    else
        *events = (pcm->ending ? pcm->ended : pcm->stale || count_available(pcm) >= pcm->avail_min)
                      ? ready
                      : 0;
    /* Each tick starts the caller's timeout afresh. */
    if (!*events && !pcm->running)
        timer_set(pcm, false);
    return 0;
}

/* ---- States ---- */

static int measure_path(Pcm *pcm)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &info));
    uint64_t samples =
        plays(pcm) ? info.output_latency + info.postprocess_latency : info.preprocess_latency;
    if (!error)
        pcm->beyond = pcm->stream.latency + (uint32_t)(samples * pcm->io.rate / info.rate);
    return error;
}

static int start(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    follow_application(pcm);
    int error = pcm_check(pcm, DSPSetTaskActive(pcm->stream.task));
    pcm->running = !error;
    timer_set(pcm, true);
    return error ? error : measure_path(pcm);
}

static int halt(Pcm *pcm)
{
    pcm->running = false;
    return pcm->stream.task ? pcm_check(pcm, DSPSetTaskInactive(pcm->stream.task)) : 0;
}

/* Another thread may be waiting. */
static int stop(snd_pcm_ioplug_t *io)
{
    timer_set((Pcm *)io, true);
    return halt((Pcm *)io);
}

static int set_paused(snd_pcm_ioplug_t *io, int paused)
{
    return paused ? stop(io) : start(io);
}

static int build(Pcm *pcm)
{
    const snd_pcm_ioplug_t *io = &pcm->io;
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &info));
    if (!error && (uint64_t)io->buffer_size * info.rate < 2ULL * info.frame * io->rate) {
        SNDERR("rtm: a buffer of %lu samples is shorter than two of rtmd's frames, %.1f ms",
               io->buffer_size, 2000.0 * info.frame / info.rate);
        error = -EINVAL;
    }
    char name[kdspNameSize];
    snprintf(name, sizeof name, "%s",
             *program_invocation_short_name ? program_invocation_short_name : "alsa");
    StreamShape shape = {name, pcm->file, !plays(pcm), io->rate, io->channels, io->buffer_size};
    stream_close(&pcm->stream);
    error = error ? error : pcm_check(pcm, stream_open(&pcm->stream, pcm->device, &shape));
    pcm->stale = error;
    if (error)
        stream_close(&pcm->stream);
    return error;
}

static int prepare(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    int error = halt(pcm);
    error = hear(pcm, 0) < 0 ? -ENODEV : error;
    error = error        ? error
            : pcm->stale ? build(pcm)
                         : pcm_check(pcm, DSPFIFOReset(pcm->stream.fifo));
    pcm->host_position = pcm->dsp_position = 0;
    pcm->ending = pcm->ended = false;
    timer_set(pcm, true);
    return error ? error : measure_path(pcm);
}

static int begin_ending(Pcm *pcm)
{
    follow_application(pcm);
    uint64_t last = pcm->host_position;
    skip(pcm, pcm->stream.flush, true);
    pcm->host_position = last;
    pcm->ending = true;
    int error = pcm_check(pcm, DSPFIFOFinish(pcm->stream.fifo));
    return error || pcm->running ? error : start(&pcm->io);
}

static int drain(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    if (!plays(pcm))
        return 0;
    int error = pcm->ending ? hear(pcm, 0) : begin_ending(pcm);
    /* Another thread may drop the stream, or take the message that it has ended. */
    while (!error && !pcm->ended && io->state == SND_PCM_STATE_DRAINING)
        error = io->nonblock ? -EAGAIN : hear(pcm, DRAIN_LOOK_MS);

    /* The last sample has left the task, and has still to reach the loudspeaker. */
    uint64_t ns = (uint64_t)(pcm->beyond - pcm->stream.latency) * SECOND_NS / io->rate;
    if (!error && !io->nonblock)
        nanosleep(&(struct timespec){(time_t)(ns / SECOND_NS), (long)(ns % SECOND_NS)}, NULL);
    return error;
}

/* ---- Settings ---- */

static int hw_free(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    timer_set(pcm, false);
    stream_close(&pcm->stream);
    return 0;
}

static int hw_params(snd_pcm_ioplug_t *io, snd_pcm_hw_params_t *params)
{
    (void)params;
    return build((Pcm *)io);
}

static int sw_params(snd_pcm_ioplug_t *io, snd_pcm_sw_params_t *params)
{
    Pcm *pcm = (Pcm *)io;
    snd_pcm_sw_params_get_boundary(params, &pcm->boundary);
    snd_pcm_sw_params_get_avail_min(params, &pcm->avail_min);
    snd_pcm_sw_params_get_stop_threshold(params, &pcm->stop_threshold);
    return 0;
}

static int close_pcm(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    DSPCloseCPUDevice(pcm->device);
    DSPDisposeTaskFile(pcm->file);
    if (io->poll_fd >= 0)
        close(io->poll_fd);
    free(pcm);
    return 0;
}

const snd_pcm_ioplug_callback_t pcm_callbacks = {
    .start = start,
    .stop = stop,
    .pointer = pointer,
    .transfer = transfer,
    .close = close_pcm,
    .hw_params = hw_params,
    .hw_free = hw_free,
    .sw_params = sw_params,
    .prepare = prepare,
    .drain = drain,
    .pause = set_paused,
    .poll_revents = poll_revents,
    .delay = delay,
};
