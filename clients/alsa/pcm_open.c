/* The plugin's entry: from `type rtm` in ALSA's configuration to an open PCM. */
#include "format.h"
#include "pcm.h"

#include <limits.h>
#include <sys/timerfd.h>

enum {
    LEAST_RATE = 1000,
    LEAST_BUFFER_FRAMES = 3, /* rtmd's, in its own format */
    MOST_BUFFER_BYTES = 4 << 20,
};

typedef struct Settings {
    const char *socket, *task; /* NULL where they are absent or empty */
} Settings;

static int read_settings(snd_config_t *config, Settings *settings)
{
    snd_config_iterator_t item = snd_config_iterator_first(config);
    for (; item != snd_config_iterator_end(config); item = snd_config_iterator_next(item)) {
        snd_config_t *entry = snd_config_iterator_entry(item);
        const char *id = "";
        const char *text = NULL;
        snd_config_get_id(entry, &id);
        if (strcmp(id, "type") == 0 || strcmp(id, "comment") == 0 || strcmp(id, "hint") == 0)
            continue;
        const char **setting = strcmp(id, "socket") == 0 ? &settings->socket
                               : strcmp(id, "task") == 0 ? &settings->task
                                                         : NULL;
        if (!setting || snd_config_get_string(entry, &text) < 0) {
            SNDERR("rtm: the settings are the strings `socket` and `task`, and %s is neither", id);
            return -EINVAL;
        }
        *setting = text && *text ? text : NULL;
    }
    return 0;
}

static int offer(snd_pcm_ioplug_t *io, const DSPDeviceInfo *device)
{
    static const unsigned accesses[] = {
        SND_PCM_ACCESS_RW_INTERLEAVED, SND_PCM_ACCESS_RW_NONINTERLEAVED,
        SND_PCM_ACCESS_MMAP_INTERLEAVED, SND_PCM_ACCESS_MMAP_NONINTERLEAVED};
    unsigned formats[FORMAT_COUNT];
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        formats[i] = (unsigned)format_names[i].format;
    unsigned least_bytes =
        LEAST_BUFFER_FRAMES * device->frame * device->channels * (unsigned)sizeof(float);
    const struct {
        int type;
        unsigned least, most;
    } ranges[] = {
        {SND_PCM_IOPLUG_HW_CHANNELS, 1, kdspMaxChannels},
        {SND_PCM_IOPLUG_HW_RATE, LEAST_RATE, kdspMaxRate},
        {SND_PCM_IOPLUG_HW_PERIOD_BYTES, 64, MOST_BUFFER_BYTES / 2},
        {SND_PCM_IOPLUG_HW_BUFFER_BYTES,
         least_bytes < MOST_BUFFER_BYTES / 2 ? least_bytes : MOST_BUFFER_BYTES / 2,
         MOST_BUFFER_BYTES},
        {SND_PCM_IOPLUG_HW_PERIODS, 2, 1024},
    };
    int error = snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_ACCESS,
                                              sizeof accesses / sizeof *accesses, accesses);
    if (!error)
        error = snd_pcm_ioplug_set_param_list(io, SND_PCM_IOPLUG_HW_FORMAT, FORMAT_COUNT, formats);
    for (size_t i = 0; !error && i < sizeof ranges / sizeof *ranges; i++)
        error =
            snd_pcm_ioplug_set_param_minmax(io, ranges[i].type, ranges[i].least, ranges[i].most);
    return error;
}

static int sign_in(Pcm *pcm, const Settings *settings)
{
    if (pcm->io.poll_fd < 0)
        return -errno;
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = settings->socket};
    DSPError error = settings->task ? DSPReadTaskFile(settings->task, &pcm->file) : kdspNoError;
    if (!error && pcm->file && *DSPGetTaskFileWarnings(pcm->file))
        SNDERR("rtm: %s", DSPGetTaskFileWarnings(pcm->file));
    if (!error)
        error = DSPOpenCPUDevice(&options, &pcm->device);
    return pcm_check(pcm, error ? error : DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info));
}

#pragma GCC visibility push(default)

SND_PCM_PLUGIN_DEFINE_FUNC(rtm);
SND_PCM_PLUGIN_DEFINE_FUNC(rtm)
{
    (void)root;
    Settings settings = {0};
    int error = read_settings(conf, &settings);
    Pcm *pcm = error ? NULL : calloc(1, sizeof *pcm);
    if (!pcm)
        return error ? error : -ENOMEM;
    pthread_mutex_init(&pcm->lock, NULL);
    pcm->boundary = LONG_MAX;
    pcm->info.size = sizeof pcm->info;
    pcm->io =
        (snd_pcm_ioplug_t){.version = SND_PCM_IOPLUG_VERSION,
                           .name = "rtm",
                           .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA | SND_PCM_IOPLUG_FLAG_MONOTONIC,
                           .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK),
                           .poll_events = POLLIN,
                           .callback = &pcm_callbacks};
    error = sign_in(pcm, &settings);
    if (!error)
        error = snd_pcm_ioplug_create(&pcm->io, name, stream, mode);
    if (error) {
        pcm_callbacks.close(&pcm->io);
        return error;
    }
    pcm->io.nonblock = (mode & SND_PCM_NONBLOCK) != 0;
    error = offer(&pcm->io, &pcm->info);
    if (error)
        snd_pcm_ioplug_delete(&pcm->io);
    else
        *pcmp = pcm->io.pcm;
    return error;
}

SND_PCM_PLUGIN_SYMBOL(rtm)

#pragma GCC visibility pop
