/* A buffer must hold two of rtmd's frames. ALSA lets a plugin state limits only in bytes, and
 * before the format is known. So the stated limit is tiny, and a short buffer is lengthened
 * afterwards. */
#include "pcm.h"

#include <signal/chmap.h>
#include <sys/param.h>

enum {
    LEAST_RATE = 1000,
    LEAST_PERIOD_BYTES = 32,
    MOST_BUFFER_BYTES = 4 << 20,
    MOST_PERIODS = 1024,
};

/* ---- Formats and buffers ---- */

static const struct {
    snd_pcm_format_t alsa;
    SampleFormat ours;
} formats[] = {
    {SND_PCM_FORMAT_FLOAT_LE, SAMPLE_F32_LE},
    {SND_PCM_FORMAT_FLOAT_BE, SAMPLE_F32_BE},
    {SND_PCM_FORMAT_FLOAT64_LE, SAMPLE_F64_LE},
    {SND_PCM_FORMAT_FLOAT64_BE, SAMPLE_F64_BE},
    {SND_PCM_FORMAT_S32_LE, SAMPLE_S32_LE},
    {SND_PCM_FORMAT_S32_BE, SAMPLE_S32_BE},
    {SND_PCM_FORMAT_S24_LE, SAMPLE_S24_32_LE},
    {SND_PCM_FORMAT_S24_BE, SAMPLE_S24_32_BE},
    {SND_PCM_FORMAT_S24_3LE, SAMPLE_S24_LE},
    {SND_PCM_FORMAT_S24_3BE, SAMPLE_S24_BE},
    {SND_PCM_FORMAT_S16_LE, SAMPLE_S16_LE},
    {SND_PCM_FORMAT_S16_BE, SAMPLE_S16_BE},
    {SND_PCM_FORMAT_S8, SAMPLE_S8},
    {SND_PCM_FORMAT_U8, SAMPLE_U8},
};

enum {
    FORMAT_COUNT = sizeof formats / sizeof *formats,
};

/* ALSA lets an application choose only among `formats`. */
static SampleFormat sample_format_of(snd_pcm_format_t format)
{
    size_t i = 0;
    while (i < FORMAT_COUNT - 1 && formats[i].alsa != format)
        i++;
    return formats[i].ours;
}

int pcm_offer(snd_pcm_ioplug_t *io)
{
    static const unsigned accesses[] = {
        SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_RW_NONINTERLEAVED,
        SND_PCM_ACCESS_MMAP_INTERLEAVED, SND_PCM_ACCESS_MMAP_NONINTERLEAVED};
    static const struct {
        int type;
        unsigned least, most;
    } ranges[] = {
        {SND_PCM_IOPLUG_HW_CHANNELS, 1, kdspMaxChannels},
        {SND_PCM_IOPLUG_HW_RATE, LEAST_RATE, kdspMaxRate},
        {SND_PCM_IOPLUG_HW_PERIOD_BYTES, LEAST_PERIOD_BYTES, MOST_BUFFER_BYTES / 2},
        {SND_PCM_IOPLUG_HW_BUFFER_BYTES, 2 * LEAST_PERIOD_BYTES, MOST_BUFFER_BYTES},
        {SND_PCM_IOPLUG_HW_PERIODS, 2, MOST_PERIODS},
    };
    unsigned offered[FORMAT_COUNT];
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        offered[i] = (unsigned)formats[i].alsa;
    int error = snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_ACCESS,
                                              sizeof accesses / sizeof *accesses, accesses);
    if (!error)
        error = snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_FORMAT, FORMAT_COUNT, offered);
    for (size_t i = 0; !error && i < sizeof ranges / sizeof *ranges; i++)
        error =
            snd_pcm_ioplug_set_param_minmax(io, ranges[i].type, ranges[i].least, ranges[i].most);
    return error;
}

/* Parameters can only be narrowed, so this starts from none. */
static bool params_make(const snd_pcm_ioplug_t *io, snd_pcm_hw_params_t *params,
                        snd_pcm_uframes_t period, snd_pcm_uframes_t buffer)
{
    return snd_pcm_hw_params_any(io->pcm, params) >= 0 &&
           snd_pcm_hw_params_set_access(io->pcm, params, io->access) >= 0 &&
           snd_pcm_hw_params_set_format(io->pcm, params, io->format) >= 0 &&
           snd_pcm_hw_params_set_subformat(io->pcm, params, SND_PCM_SUBFORMAT_STD) >= 0 &&
           snd_pcm_hw_params_set_channels(io->pcm, params, io->channels) >= 0 &&
           snd_pcm_hw_params_set_rate(io->pcm, params, io->rate, 0) >= 0 &&
           snd_pcm_hw_params_set_period_size(io->pcm, params, period, 0) >= 0 &&
           snd_pcm_hw_params_set_buffer_size(io->pcm, params, buffer) >= 0;
}

/* Brings a short buffer up to the least, if it can, in `params` and in the PCM. The period stays if
 * it can, since the application may have sized its own blocks by that. */
static void buffer_lengthen(Pcm *pcm, snd_pcm_hw_params_t *params)
{
    snd_pcm_ioplug_t *io = &pcm->io;
    snd_pcm_uframes_t least = pcm_count_in_frames(pcm, LEAST_BUFFER_FRAMES);
    snd_pcm_uframes_t period = io->period_size * howmany(least, io->period_size * MOST_PERIODS);
    snd_pcm_uframes_t buffer = roundup(least, period);
    snd_pcm_hw_params_t *longer = NULL;
    pcm->lengthening = 0;
    if (io->buffer_size >= least || snd_pcm_hw_params_malloc(&longer) < 0)
        return;
    if (params_make(io, longer, period, buffer)) {
        snd_pcm_hw_params_copy(params, longer);
        pcm->lengthening = buffer - io->buffer_size;
        io->period_size = period;
        io->buffer_size = buffer;
    }
    snd_pcm_hw_params_free(longer);
}

/* ---- The task ---- */

bool pcm_map_applies(const Pcm *pcm)
{
    return pcm->map && (pcm->map->channels == pcm->io.channels || !pcm->io.channels);
}

Layout pcm_layout(const Pcm *pcm)
{
    return pcm_map_applies(pcm) ? chmap_to_layout(pcm->map) : layout_alsa(pcm->io.channels);
}

/* A direct port, or a converting one if the DSP has too little time for that. */
static DSPError port_open(Pcm *pcm)
{
    const snd_pcm_ioplug_t *io = &pcm->io;
    Port *port = &pcm->port;
    snprintf(pcm->name, sizeof pcm->name, "%s",
             *program_invocation_short_name ? program_invocation_short_name : "alsa");
    port->format = io->format;
    port->shape = (StreamShape){.name = pcm->name,
                                .id_prefix = "alsa",
                                .file = pcm->file,
                                .records = !pcm_plays(pcm),
                                .format = {io->rate, ADAPTER_FORMAT, sample_format_of(io->format)},
                                .layout = pcm_layout(pcm),
                                .buffer = io->buffer_size,
                                .flushes_at_once = true};
    DSPError error = port_open_direct(port, pcm->device);
    if (error != kdspNotEnoughGPB)
        return error;
    stream_close(&port->stream);
    return port_open_converting(port, pcm->device, &pcm->info);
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
    port_close(&pcm->port);
    error = error ? error : pcm_check(pcm, port_open(pcm));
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
    error = error ? error : pcm_measure_path(pcm);
    /* ALSA would leave the state as it was, though the stream has stopped. */
    if (error && !pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_XRUN);
    return error;
}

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
    buffer_lengthen(pcm, params);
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
