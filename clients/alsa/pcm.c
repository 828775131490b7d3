/* A PCM's states and settings. */
#include "pcm.h"

enum {
    DRAIN_LOOK_MS = 20
};

/* ---- States ---- */

static int measure_path(Pcm *pcm)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &info));
    uint64_t samples = pcm_plays(pcm) ? info.output_latency + info.postprocess_latency
                                      : info.input_latency + info.preprocess_latency;
    if (!error)
        pcm->beyond = (uint32_t)(samples * pcm->io.rate / info.rate);
    return error;
}

static int start(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    pcm_follow_application(pcm);
    int error = pcm_check(pcm, DSPSetTaskActive(pcm->port.stream.task));
    pcm->running = !error;
    pcm_set_timer(pcm, true);
    return error ? error : measure_path(pcm);
}

static int halt(Pcm *pcm)
{
    pcm->running = false;
    return pcm->port.stream.task ? pcm_check(pcm, DSPSetTaskInactive(pcm->port.stream.task)) : 0;
}

/* Another thread may be waiting. */
static int stop(snd_pcm_ioplug_t *io)
{
    pcm_set_timer((Pcm *)io, true);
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
    StreamShape shape = {.name = name,
                         .file = pcm->file,
                         .records = !pcm_plays(pcm),
                         .format = io->format,
                         .rate = io->rate,
                         .channels = io->channels,
                         .buffer = io->buffer_size};
    port_close(&pcm->port);
    error = error ? error : pcm_check(pcm, port_open(&pcm->port, pcm->device, &info, &shape));
    pcm->stale = error;
    if (error)
        port_close(&pcm->port);
    return error;
}

static int prepare(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    int error = halt(pcm);
    error = pcm_hear(pcm, 0) < 0 ? -ENODEV : error;
    error = error ? error : pcm->stale ? build(pcm) : pcm_check(pcm, port_reset(&pcm->port));
    pcm->host_position = pcm->dsp_position = 0;
    pcm->ending = pcm->ended = false;
    pcm_set_timer(pcm, true);
    return error ? error : measure_path(pcm);
}

static int begin_ending(Pcm *pcm)
{
    if (!pcm->port.stream.fifo)
        return -EBADFD;
    pcm_follow_application(pcm);
    pcm->ending = true;
    int error = pcm_check(pcm, port_finish(&pcm->port));
    return error || pcm->running ? error : start(&pcm->io);
}

static int drain(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    if (!pcm_plays(pcm))
        return 0;
    int error = pcm->ending ? pcm_hear(pcm, 0) : begin_ending(pcm);
    /* Another thread may drop the stream, or take the message that it has ended. */
    while (!error && !pcm->ended && io->state == SND_PCM_STATE_DRAINING)
        error = io->nonblock ? -EAGAIN : pcm_hear(pcm, DRAIN_LOOK_MS);

    /* The last sample has left the task, and has still to reach the loudspeaker. */
    uint64_t ns = (uint64_t)pcm->beyond * SECOND_NS / io->rate;
    if (!error && !io->nonblock)
        nanosleep(&(struct timespec){(time_t)(ns / SECOND_NS), (long)(ns % SECOND_NS)}, NULL);
    return error;
}

/* ---- Settings ---- */

static int hw_free(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    pcm_set_timer(pcm, false);
    port_close(&pcm->port);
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
    port_close(&pcm->port);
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
    .pointer = pcm_pointer,
    .transfer = pcm_transfer,
    .close = close_pcm,
    .hw_params = hw_params,
    .hw_free = hw_free,
    .sw_params = sw_params,
    .prepare = prepare,
    .drain = drain,
    .pause = set_paused,
    .poll_revents = pcm_poll_revents,
    .delay = pcm_delay,
};
