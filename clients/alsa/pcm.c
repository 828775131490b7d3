/* A PCM's states and settings. */
#include "pcm.h"

/* ---- States ---- */

static int measure_path(Pcm *pcm)
{
    const DSPDeviceInfo *info = &pcm->info;
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info));
    uint64_t samples = pcm_plays(pcm) ? info->output_latency + info->postprocess_latency
                                      : info->input_latency + info->preprocess_latency;
    if (!error)
        pcm->beyond = (uint32_t)(samples * pcm->io.rate / info->rate);
    return error;
}

int pcm_start(Pcm *pcm)
{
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
int pcm_stop(Pcm *pcm)
{
    pcm_set_timer(pcm, true);
    return halt(pcm);
}

static int build(Pcm *pcm)
{
    const snd_pcm_ioplug_t *io = &pcm->io;
    const DSPDeviceInfo *info = &pcm->info;
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info));
    if (!error && (uint64_t)io->buffer_size * info->rate < 2ULL * info->frame * io->rate) {
        SNDERR("rtm: a buffer of %lu samples is shorter than two of rtmd's frames, %.1f ms",
               io->buffer_size, 2000.0 * info->frame / info->rate);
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
                         .layout = pcm_layout(pcm),
                         .buffer = io->buffer_size};
    port_close(&pcm->port);
    error = error ? error : pcm_check(pcm, port_open(&pcm->port, pcm->device, info, &shape));
    pcm->stale = error;
    if (error)
        port_close(&pcm->port);
    return error;
}

int pcm_prepare(Pcm *pcm)
{
    int error = halt(pcm);
    error = pcm_hear(pcm) < 0 ? -ENODEV : error;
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
    return error || pcm->running ? error : pcm_start(pcm);
}

int pcm_drain(Pcm *pcm)
{
    int error = pcm->ending ? pcm_hear(pcm) : begin_ending(pcm);
    return error || pcm->ended ? error : -EAGAIN;
}

/* ---- Settings ---- */

int pcm_hw_free(Pcm *pcm)
{
    pcm_set_timer(pcm, false);
    port_close(&pcm->port);
    return 0;
}

int pcm_hw_params(Pcm *pcm)
{
    return build(pcm);
}

void pcm_sw_params(Pcm *pcm, const snd_pcm_sw_params_t *params)
{
    snd_pcm_sw_params_get_boundary(params, &pcm->boundary);
    snd_pcm_sw_params_get_avail_min(params, &pcm->avail_min);
    snd_pcm_sw_params_get_stop_threshold(params, &pcm->stop_threshold);
}
