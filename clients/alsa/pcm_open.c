/* The plugin's entry: from `type rtm` in ALSA's configuration to an open PCM. */
#include "pcm.h"
#include "plugin.h"

#include <limits.h>
#include <sys/timerfd.h>

static int sign_in(Pcm *pcm, const Settings *settings)
{
    pcm->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    if (pcm->timer < 0)
        return -errno;
    DSPError error = settings->task ? DSPReadTaskFile(settings->task, &pcm->file) : kdspNoError;
    if (!error && pcm->file && *DSPGetTaskFileWarnings(pcm->file))
        SNDERR("rtm: %s", DSPGetTaskFileWarnings(pcm->file));
    if (!error)
        error = plugin_sign_in(settings, &pcm->device);
    if (!error)
        error = DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info);
    if (error)
        return pcm_check(pcm, error);
    pcm->io.poll_fd = plugin_join_descriptors(pcm->device, pcm->timer);
    return pcm->io.poll_fd < 0 ? pcm->io.poll_fd : 0;
}

#pragma GCC visibility push(default)

SND_PCM_PLUGIN_DEFINE_FUNC(rtm);
SND_PCM_PLUGIN_DEFINE_FUNC(rtm)
{
    (void)root;
    Settings settings;
    int error = plugin_read_settings(conf, true, &settings);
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
                           .poll_fd = -1,
                           .poll_events = POLLIN,
                           .callback = &pcm_callbacks};
    error = sign_in(pcm, &settings);
    if (!error)
        error = snd_pcm_ioplug_create(&pcm->io, name, stream, mode);
    if (error) {
        pcm_callbacks.close(&pcm->io);
        return error;
    }
    pcm_set_timer(pcm, true);
    pcm->io.nonblock = (mode & SND_PCM_NONBLOCK) != 0;
    error = pcm_offer(&pcm->io);
    if (error)
        snd_pcm_ioplug_delete(&pcm->io);
    else
        *pcmp = pcm->io.pcm;
    return error;
}

SND_PCM_PLUGIN_SYMBOL(rtm)

#pragma GCC visibility pop
