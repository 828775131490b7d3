/* The formats and buffers that an application may have.
 *
 * A buffer must hold two of rtmd's frames. ALSA lets a plugin state limits only in bytes, and
 * before the format is known. So the stated limit is tiny, and a short buffer is lengthened
 * afterwards. */
#include "format.h"
#include "pcm.h"

enum {
    LEAST_RATE = 1000,
    LEAST_PERIOD_BYTES = 32,
    MOST_BUFFER_BYTES = 4 << 20,
    MOST_PERIODS = 1024,
};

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

static snd_pcm_uframes_t divide_up(uint64_t dividend, uint64_t divisor)
{
    return (snd_pcm_uframes_t)((dividend + divisor - 1) / divisor);
}

snd_pcm_uframes_t pcm_count_in_frames(const Pcm *pcm, unsigned frames)
{
    return divide_up((uint64_t)frames * pcm->info.frame * pcm->io.rate, pcm->info.rate);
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

/* The period stays if it can, since the application may have sized its own blocks by that. */
void pcm_lengthen_buffer(Pcm *pcm, snd_pcm_hw_params_t *params)
{
    snd_pcm_ioplug_t *io = &pcm->io;
    snd_pcm_uframes_t least = pcm_count_in_frames(pcm, LEAST_BUFFER_FRAMES);
    snd_pcm_uframes_t period = io->period_size * divide_up(least, io->period_size * MOST_PERIODS);
    snd_pcm_uframes_t buffer = period * divide_up(least, period);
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
