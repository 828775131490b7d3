/* A PCM's states and settings. */
#include "pcm.h"

enum {
    MOST_START_WAIT_NS = 20000000
};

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

static int activate(Pcm *pcm)
{
    int error = pcm_check(pcm, DSPSetTaskActive(pcm->port.stream.task));
    pcm->start_due_ns = 0;
    pcm->running = !error;
    pcm->alive_ns = pcm_now_ns();
    return error ? error : measure_path(pcm);
}

/* A card takes its samples one by one, but the DSP takes a whole frame at once. So a write of a
 * frame or less that starts the stream would leave it dry before the next write could come. */
static bool is_too_short(const Pcm *pcm)
{
    return pcm->host_position <= pcm_count_in_frames(pcm, 1);
}

int pcm_start(Pcm *pcm)
{
    if (!pcm->port.stream.fifo)
        return -EBADFD;
    pcm_follow_application(pcm);
    pcm_set_timer(pcm, true);
    bool is_by_write = pcm_plays(pcm) && pcm->io.state == SND_PCM_STATE_PREPARED &&
                       pcm->host_position >= pcm->start_threshold;
    if (!is_by_write || !is_too_short(pcm))
        return activate(pcm);
    pcm->running = true;
    pcm->alive_ns = pcm_now_ns();
    pcm->start_due_ns = pcm->alive_ns + MOST_START_WAIT_NS;
    pcm_call_minder(pcm);
    return 0;
}

void pcm_follow_start(Pcm *pcm)
{
    if (!pcm->start_due_ns || (is_too_short(pcm) && pcm_now_ns() < pcm->start_due_ns))
        return;
    if (activate(pcm) < 0 && !pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_XRUN);
}

/* The timer wakes any thread that is waiting. */
int pcm_stop(Pcm *pcm)
{
    pcm_set_timer(pcm, true);
    pcm->running = pcm->draining = false;
    pcm->start_due_ns = 0;
    return pcm->port.stream.task ? pcm_check(pcm, DSPSetTaskInactive(pcm->port.stream.task)) : 0;
}

static int build(Pcm *pcm)
{
    const snd_pcm_ioplug_t *io = &pcm->io;
    const DSPDeviceInfo *info = &pcm->info;
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info));
    if (!error && io->buffer_size < pcm_count_in_frames(pcm, LEAST_BUFFER_FRAMES)) {
        SNDERR("rtm: a buffer of %lu samples is shorter than two of rtmd's frames, %.1f ms",
               io->buffer_size, 2000.0 * info->frame / info->rate);
        error = -EINVAL;
    }
    char name[kdspNameSize];
    snprintf(name, sizeof name, "%s",
             *program_invocation_short_name ? program_invocation_short_name : "alsa");
    PortShape shape = {.name = name,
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
    int error = pcm_stop(pcm);
    error = pcm_update(pcm) < 0 ? -ENODEV : error;
    error = error ? error : pcm->stale ? build(pcm) : pcm_check(pcm, port_reset(&pcm->port));
    pcm->host_position = pcm->dsp_position = pcm->reported = 0;
    pcm->sealed = false;
    pcm->ended_ns = 0;
    error = error ? error : measure_path(pcm);
    /* ALSA would leave the state as it was, though the stream has stopped. */
    if (error && !pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_XRUN);
    return error;
}

/* ---- Settings ---- */

/* ALSA leaves the state to the plugin, here and in hw_params. */
int pcm_hw_free(Pcm *pcm)
{
    port_close(&pcm->port);
    pcm_stop(pcm);
    snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_OPEN);
    return pcm_update(pcm);
}

int pcm_hw_params(Pcm *pcm, snd_pcm_hw_params_t *params)
{
    int error = pcm_update(pcm);
    error = error ? error : pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info));
    if (error)
        return error;
    pcm_lengthen_buffer(pcm, params);
    error = build(pcm);
    if (!error)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_SETUP);
    return error;
}

void pcm_sw_params(Pcm *pcm, const snd_pcm_sw_params_t *params)
{
    snd_pcm_sw_params_get_boundary(params, &pcm->boundary);
    snd_pcm_sw_params_get_avail_min(params, &pcm->avail_min);
    snd_pcm_sw_params_get_start_threshold(params, &pcm->start_threshold);
    snd_pcm_sw_params_get_stop_threshold(params, &pcm->stop_threshold);
    /* The application, or a converter of ALSA's, may still count with the buffer that it asked for.
     */
    if (pcm->stop_threshold <= pcm->io.buffer_size - pcm->lengthening)
        pcm->stop_threshold += pcm->lengthening;
    pcm_set_timer(pcm, true);
}
