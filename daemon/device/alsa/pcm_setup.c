#include "pcm.h"

#include "cards.h"

#include <signal/chmap.h>

#include <stdarg.h>

enum {
    CARD_BUFFER_MS = 20,
    /* A sound server is one more process that has to be scheduled in time, at any priority. */
    SERVER_BUFFER_MS = 100,
    MOST_BUFFER_MS = 5000,
    /* Capture is read as it comes, so a longer buffer costs no latency. */
    CAPTURE_BUFFER_FACTOR = 4,
    LEAST_CAPTURE_MS = 200,
};

/* alsa-lib's first complaint on this thread, which is the nearest to the cause. */
static _Thread_local char complaint[256];

__attribute__((format(printf, 5, 6))) static void
keep_complaint(const char *file, int line, const char *function, int error, const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)error;
    if (*complaint)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint, sizeof complaint, format, arguments);
    va_end(arguments);
    complaint[strcspn(complaint, "\n")] = '\0';
}

static bool check(int result, Problem *problem)
{
    if (result >= 0)
        return true;
    if (*complaint)
        return problem_set(problem, kdspSoundDeviceError, "%s (ALSA: %s)", snd_strerror(result),
                           complaint);
    return problem_set(problem, kdspSoundDeviceError, "%s", snd_strerror(result));
}

static bool choose_format(Pcm *pcm, snd_pcm_hw_params_t *params, Problem *problem)
{
    /* The best first. Zero bytes are silence in all of them. */
    static const struct {
        snd_pcm_format_t alsa;
        SampleFormat ours;
    } formats[] = {
        {SND_PCM_FORMAT_FLOAT_LE, SAMPLE_F32_LE}, {SND_PCM_FORMAT_S32_LE, SAMPLE_S32_LE},
        {SND_PCM_FORMAT_S24_3LE, SAMPLE_S24_LE},  {SND_PCM_FORMAT_S24_LE, SAMPLE_S24_32_LE},
        {SND_PCM_FORMAT_S16_LE, SAMPLE_S16_LE},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        pcm->format = formats[i].ours;
        if (snd_pcm_hw_params_set_format(pcm->handle, params, formats[i].alsa) >= 0)
            return true;
    }
    return problem_set(problem, kdspSoundDeviceError,
                       "it offers none of FLOAT_LE, S32_LE, S24_3LE, S24_LE and S16_LE");
}

static bool choose_access(Pcm *pcm, snd_pcm_hw_params_t *params, Problem *problem)
{
    pcm->mapped =
        snd_pcm_hw_params_set_access(pcm->handle, params, SND_PCM_ACCESS_RW_INTERLEAVED) < 0;
    return !pcm->mapped ||
           snd_pcm_hw_params_set_access(pcm->handle, params, SND_PCM_ACCESS_MMAP_INTERLEAVED) >=
               0 ||
           problem_set(problem, kdspSoundDeviceError,
                       "it does not interleave its channels; name it by plughw: and not hw:");
}

/* Ours, else the least that loses nothing, else the most. alsa-lib's own resampler is left out, as
 * ours is better. */
static bool choose_signal(Pcm *pcm, snd_pcm_hw_params_t *params, const SoundConfig *config,
                          Problem *problem)
{
    snd_pcm_t *handle = pcm->handle;
    Signal *signal = &pcm->signal;
    *signal = (Signal){config->rate, config->channels};
    snd_pcm_hw_params_set_rate_resample(handle, params, 0);
    bool enough = snd_pcm_hw_params_set_channels_min(handle, params, &signal->channels) >= 0;
    if (!check((enough ? snd_pcm_hw_params_set_channels_first
                       : snd_pcm_hw_params_set_channels_last)(handle, params, &signal->channels),
               problem))
        return false;
    enough = snd_pcm_hw_params_set_rate_min(handle, params, &signal->rate, NULL) >= 0;
    return check((enough ? snd_pcm_hw_params_set_rate_first
                         : snd_pcm_hw_params_set_rate_last)(handle, params, &signal->rate, NULL),
                 problem);
}

static void find_card(Pcm *pcm)
{
    snd_pcm_info_t *info = NULL;
    snd_pcm_info_alloca(&info);
    pcm->card = snd_pcm_info(pcm->handle, info) >= 0 ? snd_pcm_info_get_card(info) : -1;
    pcm->device = (int)snd_pcm_info_get_device(info);
}

static bool choose_buffer_ms(const Pcm *pcm, unsigned long *ms, Problem *problem)
{
    const char *chosen = getenv("RTM_ALSA_BUFFER_MS");
    if (!chosen || !*chosen) {
        *ms = pcm->card >= 0 ? CARD_BUFFER_MS : SERVER_BUFFER_MS;
        return true;
    }
    char *end = NULL;
    *ms = strtoul(chosen, &end, 10);
    if (!*end && *ms >= 1 && *ms <= MOST_BUFFER_MS)
        return true;
    return problem_set(problem, kdspBadArgument,
                       "RTM_ALSA_BUFFER_MS is '%s', not a whole number from 1 to %d", chosen,
                       MOST_BUFFER_MS);
}

static snd_pcm_uframes_t wanted_buffer(const Pcm *pcm, snd_pcm_uframes_t step, unsigned long ms)
{
    if (pcm->direction == SND_PCM_STREAM_CAPTURE && ms * CAPTURE_BUFFER_FACTOR < LEAST_CAPTURE_MS)
        ms = LEAST_CAPTURE_MS / CAPTURE_BUFFER_FACTOR;
    snd_pcm_uframes_t steps = (ms * pcm->signal.rate / 1000 + step - 1) / step;
    steps = steps > PCM_LEAST_PERIODS ? steps : PCM_LEAST_PERIODS;
    return steps * step * (pcm->direction == SND_PCM_STREAM_CAPTURE ? CAPTURE_BUFFER_FACTOR : 1);
}

static bool choose_sizes(Pcm *pcm, snd_pcm_hw_params_t *params, const SoundConfig *config,
                         Problem *problem)
{
    unsigned long ms = config->buffer_ms;
    snd_pcm_uframes_t frame =
        ((uint64_t)config->frame * pcm->signal.rate + config->rate - 1) / config->rate;
    snd_pcm_uframes_t period = frame;
    if ((ms == 0 && !choose_buffer_ms(pcm, &ms, problem)) ||
        !check(snd_pcm_hw_params_set_period_size_near(pcm->handle, params, &period, NULL), problem))
        return false;
    snd_pcm_uframes_t buffer = wanted_buffer(pcm, period > frame ? period : frame, ms);
    if (!check(snd_pcm_hw_params_set_buffer_size_near(pcm->handle, params, &buffer), problem))
        return false;
    pcm->period = (uint32_t)period;
    pcm->buffer = (uint32_t)buffer;
    if (buffer >= frame + period)
        return true;
    return problem_set(problem, kdspSoundDeviceError,
                       "its buffer of %u samples is too short for a frame of %lu", pcm->buffer,
                       frame);
}

/* A card may offer its best format only with fewer channels or at a lower rate. */
static bool set_hardware(Pcm *pcm, const SoundConfig *config, Problem *problem)
{
    snd_pcm_hw_params_t *params = NULL;
    snd_pcm_hw_params_alloca(&params);
    return check(snd_pcm_hw_params_any(pcm->handle, params), problem) &&
           choose_access(pcm, params, problem) && choose_signal(pcm, params, config, problem) &&
           choose_format(pcm, params, problem) && choose_sizes(pcm, params, config, problem) &&
           check(snd_pcm_hw_params(pcm->handle, params), problem);
}

/* It wakes us for a whole frame, and does not start before it is full. */
static bool set_software(const Pcm *pcm)
{
    snd_pcm_t *handle = pcm->handle;
    snd_pcm_sw_params_t *params = NULL;
    snd_pcm_sw_params_alloca(&params);
    if (snd_pcm_sw_params_current(handle, params) < 0)
        return false;
    snd_pcm_sw_params_set_avail_min(handle, params, pcm->adapter.most);
    snd_pcm_sw_params_set_start_threshold(handle, params, pcm->buffer);
    snd_pcm_sw_params_set_tstamp_mode(handle, params, SND_PCM_TSTAMP_ENABLE);
    snd_pcm_sw_params_set_tstamp_type(handle, params, SND_PCM_TSTAMP_TYPE_MONOTONIC);
    return snd_pcm_sw_params(handle, params) >= 0;
}

static bool find_descriptors(Pcm *pcm, Problem *problem)
{
    int count = snd_pcm_poll_descriptors(pcm->handle, pcm->descriptors, PCM_MOST_DESCRIPTORS);
    pcm->descriptor_count = count > 0 ? (unsigned)count : 0;
    return check(count, problem);
}

static bool allocate_blocks(Pcm *pcm)
{
    size_t bytes = sample_size(pcm->format) * pcm->adapter.room * pcm->signal.channels;
    free(pcm->block);
    pcm->unsent = 0;
    pcm->block = malloc(2 * bytes);
    if (!pcm->block)
        return false;
    /* Unlike calloc, this touches the pages before the clock does. */
    explicit_bzero(pcm->block, 2 * bytes);
    pcm->silence = pcm->block + bytes;
    return true;
}

bool pcm_adapt(Pcm *pcm, const SoundConfig *config, AdapterRole role)
{
    adapter_close(&pcm->adapter);
    return adapter_open(&pcm->adapter, config, pcm->signal, role) && allocate_blocks(pcm) &&
           set_software(pcm);
}

static bool open_handle(Pcm *pcm, const char *name, bool *busy, Problem *problem)
{
    snd_lib_error_set_handler(keep_complaint);
    *complaint = '\0';
    int result = snd_pcm_open(&pcm->handle, name, pcm->direction, SND_PCM_NONBLOCK);
    if (result >= 0) {
        find_card(pcm);
        return true;
    }
    pcm->handle = NULL;
    *busy = result == -EBUSY;
    if (*busy)
        return problem_set(problem, kdspSoundDeviceError, "it is busy with another program");
    return check(result, problem);
}

/* Many inputs are microphones, and not for any loudspeaker. */
static Layout layout_unmapped(const Pcm *pcm)
{
    uint32_t channels = pcm->signal.channels;
    bool by_number = pcm->direction == SND_PCM_STREAM_CAPTURE && channels > 2;
    return by_number ? layout_none(channels) : layout_alsa(channels);
}

/* alsa-lib gives the map only while the PCM is prepared or running. */
static Layout layout_read(const Pcm *pcm)
{
    snd_pcm_chmap_t *map = snd_pcm_get_chmap(pcm->handle);
    Layout layout = {0};
    if (map && map->channels == pcm->signal.channels)
        layout = chmap_to_layout(map);
    free(map);
    return layout_mask(&layout) ? layout : layout_unmapped(pcm);
}

static void suggest_hdmi(const Pcm *pcm, Problem *problem)
{
    char name[64];
    if (!pcm->handle || pcm->card < 0 ||
        !cards_name_port(pcm->card, pcm->device, pcm->direction == SND_PCM_STREAM_PLAYBACK, name,
                         sizeof name))
        return;
    Problem cause = *problem;
    problem_set(problem, cause.code, "%.200s; this is HDMI, whose name is %s", cause.text, name);
}

Pcm *pcm_open(const char *name, snd_pcm_stream_t direction, const SoundConfig *config, bool *busy,
              Problem *problem)
{
    *busy = false;
    Pcm *pcm = malloc(sizeof *pcm);
    if (!pcm) {
        problem_no_memory(problem);
        return NULL;
    }
    *pcm = (Pcm){.direction = direction};
    AdapterRole role = direction == SND_PCM_STREAM_PLAYBACK ? ADAPTER_PLAYS : ADAPTER_CAPTURES;
    if (open_handle(pcm, name, busy, problem) && set_hardware(pcm, config, problem) &&
        (pcm_adapt(pcm, config, role) ||
         problem_set(problem, kdspSoundDeviceError, "it cannot be fed at its %u Hz",
                     pcm->signal.rate)) &&
        find_descriptors(pcm, problem)) {
        pcm->layout = layout_read(pcm);
        return pcm;
    }
    if (!strstr(name, "hdmi:"))
        suggest_hdmi(pcm, problem);
    pcm_close(pcm);
    return NULL;
}

void pcm_close(Pcm *pcm)
{
    if (!pcm)
        return;
    if (pcm->handle)
        snd_pcm_close(pcm->handle);
    adapter_close(&pcm->adapter);
    free(pcm->block);
    free(pcm);
    /* The next open then sees the configuration and the cards as they are by that time. */
    snd_config_update_free_global();
}
