#include "pcm.h"

#include <stdarg.h>

enum {
    CARD_BUFFER_MS = 20,
    /* A sound server is one more process that has to be scheduled in time, at any priority. */
    SERVER_BUFFER_MS = 100,
    MOST_BUFFER_MS = 5000,
    LEAST_PERIODS = 3,
    /* Capture is read as it comes, so a longer buffer costs no latency. */
    CAPTURE_BUFFER_FACTOR = 4,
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
    static const snd_pcm_format_t formats[SAMPLE_FORMATS] = {
        [SAMPLE_FLOAT] = SND_PCM_FORMAT_FLOAT_LE,     [SAMPLE_S32] = SND_PCM_FORMAT_S32_LE,
        [SAMPLE_S24_PACKED] = SND_PCM_FORMAT_S24_3LE, [SAMPLE_S24] = SND_PCM_FORMAT_S24_LE,
        [SAMPLE_S16] = SND_PCM_FORMAT_S16_LE,
    };
    for (pcm->format = 0; pcm->format < SAMPLE_FORMATS; pcm->format++)
        if (snd_pcm_hw_params_set_format(pcm->handle, params, formats[pcm->format]) >= 0)
            return true;
    return problem_set(problem, kdspSoundDeviceError,
                       "it offers none of FLOAT_LE, S32_LE, S24_3LE, S24_LE and S16_LE");
}

static bool choose_signal(const Pcm *pcm, snd_pcm_hw_params_t *params, Problem *problem)
{
    unsigned channels = pcm->channels;
    unsigned rate = pcm->rate;
    if (!check(snd_pcm_hw_params_set_channels_near(pcm->handle, params, &channels), problem) ||
        !check(snd_pcm_hw_params_set_rate_near(pcm->handle, params, &rate, NULL), problem))
        return false;
    if (channels == pcm->channels && rate == pcm->rate)
        return true;
    return problem_set(problem, kdspSoundDeviceError,
                       "it cannot run %u-channel at %u Hz, and the nearest that it offers is "
                       "--channels %u --rate %u",
                       pcm->channels, pcm->rate, channels, rate);
}

static bool is_card(const Pcm *pcm)
{
    snd_pcm_info_t *info = NULL;
    snd_pcm_info_alloca(&info);
    return snd_pcm_info(pcm->handle, info) >= 0 && snd_pcm_info_get_card(info) >= 0;
}

static bool choose_buffer_ms(const Pcm *pcm, unsigned long *ms, Problem *problem)
{
    const char *chosen = getenv("RTM_ALSA_BUFFER_MS");
    if (!chosen || !*chosen) {
        *ms = is_card(pcm) ? CARD_BUFFER_MS : SERVER_BUFFER_MS;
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

static snd_pcm_uframes_t wanted_buffer(const Pcm *pcm, snd_pcm_uframes_t period, unsigned long ms)
{
    snd_pcm_uframes_t step = period > pcm->frame ? period : pcm->frame;
    snd_pcm_uframes_t steps = (ms * pcm->rate / 1000 + step - 1) / step;
    steps = steps > LEAST_PERIODS ? steps : LEAST_PERIODS;
    return steps * step * (pcm->direction == SND_PCM_STREAM_CAPTURE ? CAPTURE_BUFFER_FACTOR : 1);
}

static bool choose_sizes(Pcm *pcm, snd_pcm_hw_params_t *params, Problem *problem)
{
    unsigned long ms = 0;
    snd_pcm_uframes_t period = pcm->frame;
    if (!choose_buffer_ms(pcm, &ms, problem) ||
        !check(snd_pcm_hw_params_set_period_size_near(pcm->handle, params, &period, NULL), problem))
        return false;
    snd_pcm_uframes_t buffer = wanted_buffer(pcm, period, ms);
    if (!check(snd_pcm_hw_params_set_buffer_size_near(pcm->handle, params, &buffer), problem))
        return false;
    pcm->period = (uint32_t)period;
    pcm->buffer = (uint32_t)buffer;
    if (buffer >= pcm->frame + period)
        return true;
    return problem_set(problem, kdspSoundDeviceError,
                       "its buffer of %u samples is too short for a frame of %u", pcm->buffer,
                       pcm->frame);
}

static bool set_hardware(Pcm *pcm, Problem *problem)
{
    snd_pcm_hw_params_t *params = NULL;
    snd_pcm_hw_params_alloca(&params);
    return check(snd_pcm_hw_params_any(pcm->handle, params), problem) &&
           check(snd_pcm_hw_params_set_access(pcm->handle, params, SND_PCM_ACCESS_RW_INTERLEAVED),
                 problem) &&
           choose_format(pcm, params, problem) && choose_signal(pcm, params, problem) &&
           choose_sizes(pcm, params, problem) &&
           check(snd_pcm_hw_params(pcm->handle, params), problem);
}

/* It wakes us for a whole frame, and does not start before it is full. */
static bool set_software(const Pcm *pcm, Problem *problem)
{
    snd_pcm_sw_params_t *params = NULL;
    snd_pcm_sw_params_alloca(&params);
    return check(snd_pcm_sw_params_current(pcm->handle, params), problem) &&
           check(snd_pcm_sw_params_set_avail_min(pcm->handle, params, pcm->frame), problem) &&
           check(snd_pcm_sw_params_set_start_threshold(pcm->handle, params, pcm->buffer),
                 problem) &&
           check(snd_pcm_sw_params(pcm->handle, params), problem);
}

static bool find_descriptors(Pcm *pcm, Problem *problem)
{
    int count = snd_pcm_poll_descriptors(pcm->handle, pcm->descriptors, PCM_MOST_DESCRIPTORS);
    pcm->descriptor_count = count > 0 ? (unsigned)count : 0;
    return check(count, problem);
}

static bool allocate_blocks(Pcm *pcm, Problem *problem)
{
    size_t bytes = sample_size(pcm->format) * pcm->frame * pcm->channels;
    pcm->block = malloc(2 * bytes);
    if (!pcm->block)
        return problem_no_memory(problem);
    /* Unlike calloc, this touches the pages before the clock does. */
    explicit_bzero(pcm->block, 2 * bytes);
    pcm->silence = pcm->block + bytes;
    return true;
}

static bool open_handle(Pcm *pcm, const char *name, Problem *problem)
{
    snd_lib_error_set_handler(keep_complaint);
    *complaint = '\0';
    if (check(snd_pcm_open(&pcm->handle, name, pcm->direction, SND_PCM_NONBLOCK), problem))
        return true;
    pcm->handle = NULL;
    bool plays = pcm->direction == SND_PCM_STREAM_PLAYBACK;
    Problem cause = *problem;
    return problem_set(problem, cause.code,
                       "%s; give %s a PCM that `%s -L` lists, file:PATH or null", cause.text,
                       plays ? "--output" : "--input", plays ? "aplay" : "arecord");
}

Pcm *pcm_open(const char *name, snd_pcm_stream_t direction, const SoundConfig *config,
              Problem *problem)
{
    Pcm *pcm = malloc(sizeof *pcm);
    if (!pcm) {
        problem_no_memory(problem);
        return NULL;
    }
    *pcm = (Pcm){.direction = direction,
                 .rate = config->rate,
                 .frame = config->frame,
                 .channels = config->channels};
    if (open_handle(pcm, name, problem) && set_hardware(pcm, problem) &&
        set_software(pcm, problem) && find_descriptors(pcm, problem) &&
        allocate_blocks(pcm, problem))
        return pcm;
    problem_locate(problem, "cannot open alsa:%s for %s", name,
                   direction == SND_PCM_STREAM_PLAYBACK ? "playback" : "capture");
    pcm_close(pcm);
    return NULL;
}

void pcm_close(Pcm *pcm)
{
    if (!pcm)
        return;
    if (pcm->handle)
        snd_pcm_close(pcm->handle);
    free(pcm->block);
    free(pcm);
    /* The next open then sees the configuration and the cards as they are by that time. */
    snd_config_update_free_global();
}
