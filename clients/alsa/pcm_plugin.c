/* ALSA's way in. It lets several threads use a PCM, and yet drops its own lock to call prepare,
 * drain, sw_params and poll_revents. So each callback takes a lock of ours, inside ALSA's. */
#include "pcm.h"
#include "plugin.h"

#include <limits.h>
#include <sys/timerfd.h>

/* ---- Callbacks ---- */

static Pcm *enter(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    pthread_mutex_lock(&pcm->lock);
    return pcm;
}

static snd_pcm_sframes_t leave(Pcm *pcm, snd_pcm_sframes_t result)
{
    pthread_mutex_unlock(&pcm->lock);
    return result;
}

static int run(snd_pcm_ioplug_t *io, int (*work)(Pcm *pcm))
{
    Pcm *pcm = enter(io);
    return (int)leave(pcm, work(pcm));
}

static int start(snd_pcm_ioplug_t *io)
{
    return run(io, pcm_start);
}

static int stop(snd_pcm_ioplug_t *io)
{
    return run(io, pcm_stop);
}

static int set_paused(snd_pcm_ioplug_t *io, int paused)
{
    return run(io, paused ? pcm_stop : pcm_start);
}

static int prepare(snd_pcm_ioplug_t *io)
{
    return run(io, pcm_prepare);
}

/* It waits without the lock, so that another thread may look on, or drop the stream. */
static int drain(snd_pcm_ioplug_t *io)
{
    int error = run(io, pcm_drain);
    for (; error == -EAGAIN && !io->nonblock; error = run(io, pcm_drain_result))
        pcm_await_news((Pcm *)io);
    Pcm *pcm = enter(io);
    pcm_start_thread(pcm);
    return (int)leave(pcm, error);
}

static int hw_params(snd_pcm_ioplug_t *io, snd_pcm_hw_params_t *params)
{
    Pcm *pcm = enter(io);
    return (int)leave(pcm, pcm_hw_params(pcm, params));
}

static int hw_free(snd_pcm_ioplug_t *io)
{
    return run(io, pcm_hw_free);
}

static int sw_params(snd_pcm_ioplug_t *io, snd_pcm_sw_params_t *params)
{
    Pcm *pcm = enter(io);
    pcm_sw_params(pcm, params);
    return (int)leave(pcm, 0);
}

static snd_pcm_sframes_t pointer(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = enter(io);
    return leave(pcm, pcm_pointer(pcm));
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t size)
{
    Pcm *pcm = enter(io);
    return leave(pcm, pcm_transfer(pcm, areas, offset, size));
}

static int delay(snd_pcm_ioplug_t *io, snd_pcm_sframes_t *frames)
{
    Pcm *pcm = enter(io);
    return (int)leave(pcm, pcm_delay(pcm, frames));
}

static int poll_revents(snd_pcm_ioplug_t *io, struct pollfd *sources, unsigned count,
                        unsigned short *events)
{
    (void)sources, (void)count;
    Pcm *pcm = enter(io);
    return (int)leave(pcm, pcm_poll_revents(pcm, events));
}

static snd_pcm_chmap_query_t **query_chmaps(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = enter(io);
    snd_pcm_chmap_query_t **maps = pcm_query_chmaps(pcm);
    leave(pcm, 0);
    return maps;
}

static snd_pcm_chmap_t *get_chmap(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = enter(io);
    snd_pcm_chmap_t *map = pcm_get_chmap(pcm);
    leave(pcm, 0);
    return map;
}

static int set_chmap(snd_pcm_ioplug_t *io, const snd_pcm_chmap_t *map)
{
    Pcm *pcm = enter(io);
    return (int)leave(pcm, pcm_set_chmap(pcm, map));
}

static int close_pcm(snd_pcm_ioplug_t *io)
{
    Pcm *pcm = (Pcm *)io;
    pcm_join_thread(pcm);
    port_close(&pcm->port);
    DSPCloseCPUDevice(pcm->device);
    DSPDisposeTaskFile(pcm->file);
    if (io->poll_fd >= 0)
        close(io->poll_fd);
    if (pcm->timer >= 0)
        close(pcm->timer);
    pthread_mutex_destroy(&pcm->lock);
    free(pcm->map);
    free(pcm);
    return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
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
    .query_chmaps = query_chmaps,
    .get_chmap = get_chmap,
    .set_chmap = set_chmap,
};

/* ---- From `type rtm` in ALSA's configuration to an open PCM ---- */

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
                           .callback = &callbacks};
    error = sign_in(pcm, &settings);
    if (!error)
        error = snd_pcm_ioplug_create(&pcm->io, name, stream, mode);
    if (error) {
        close_pcm(&pcm->io);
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
