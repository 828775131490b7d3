/* Starting a PCM, and draining it.
 *
 * A sound card goes on while its application makes no call, and snd_pcm_state reaches no callback.
 * So a background thread updates the PCM while something is due: the end of a drain, or a start
 * that waits. */
#include "pcm.h"

#include <signal.h>

enum {
    MOST_START_WAIT_NS = 20000000,
    LOOK_MS = 10,
};

/* ---- The background thread ---- */

void pcm_await_news(Pcm *pcm)
{
    poll(&(struct pollfd){.fd = DSPGetMessageDescriptor(pcm->device), .events = POLLIN}, 1,
         LOOK_MS);
}

static bool has_something_due(const Pcm *pcm)
{
    return !pcm->lost && (pcm->start_due_ns || (pcm->draining && pcm_plays(pcm)));
}

static void *thread_run(void *context)
{
    Pcm *pcm = context;
    for (bool running = true; running;) {
        pcm_await_news(pcm);
        pthread_mutex_lock(&pcm->lock);
        if (has_something_due(pcm))
            pcm_update(pcm);
        running = pcm->thread_runs = has_something_due(pcm);
        pthread_mutex_unlock(&pcm->lock);
    }
    return NULL;
}

void pcm_join_thread(Pcm *pcm)
{
    if (pcm->has_thread)
        pthread_join(pcm->thread, NULL);
    pcm->has_thread = false;
}

/* Without a thread, the application's next call does the work. */
void pcm_start_thread(Pcm *pcm)
{
    if (pcm->thread_runs || !has_something_due(pcm))
        return;
    pcm_join_thread(pcm);
    /* Signals are for the application's own threads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pcm->thread_runs = pcm->has_thread = pthread_create(&pcm->thread, NULL, thread_run, pcm) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* ---- Starting ---- */

int pcm_start(Pcm *pcm)
{
    if (!pcm->port.stream.fifo)
        return -EBADFD;
    pcm_follow_application(pcm);
    pcm_set_timer(pcm, true);
    bool is_by_write = pcm_plays(pcm) && pcm->io.state == SND_PCM_STATE_PREPARED &&
                       pcm->host_position >= pcm->start_threshold;
    if (!is_by_write || !pcm_is_too_short(pcm))
        return pcm_activate(pcm);
    pcm->running = true;
    pcm->alive_ns = monotonic_now();
    pcm->start_due_ns = pcm->alive_ns + MOST_START_WAIT_NS;
    pcm_start_thread(pcm);
    return 0;
}

/* ---- From snd_pcm_drain to the state SETUP ---- */

/* ALSA drops the stream as soon as a drain returns 0, so only one that does not block can leave
 * what was recorded to be read. */
static int begin_recorder(Pcm *pcm)
{
    if (!pcm->io.nonblock)
        return pcm_end_drain(pcm);
    int error = pcm_stop(pcm);
    pcm->draining = !error;
    return error;
}

static int begin_player(Pcm *pcm)
{
    if (pcm->host_position == 0)
        return pcm_end_drain(pcm);
    pcm->draining = pcm->sealed = true;
    int error = pcm_check(pcm, port_finish(&pcm->port));
    return error || (pcm->running && !pcm->start_due_ns) ? error : pcm_start(pcm);
}

static int begin(Pcm *pcm)
{
    pcm_follow_application(pcm);
    int error = !pcm->port.stream.fifo ? -EBADFD
                : pcm_plays(pcm)       ? begin_player(pcm)
                                       : begin_recorder(pcm);
    if (error && !pcm->lost)
        pcm_end_drain(pcm);
    return error;
}

int pcm_drain(Pcm *pcm)
{
    bool is_new = pcm->io.state == SND_PCM_STATE_DRAINING && !pcm->draining;
    int error = is_new ? begin(pcm) : 0;
    return error ? error : pcm_drain_result(pcm);
}

int pcm_drain_result(Pcm *pcm)
{
    if (pcm_update(pcm) < 0)
        return -ENODEV;
    if (pcm->draining && (pcm_plays(pcm) || pcm->io.nonblock))
        return -EAGAIN;
    /* After a 0, ALSA would drop a stream that another thread has prepared anew. */
    snd_pcm_state_t state = pcm->io.state;
    return state == SND_PCM_STATE_SETUP || state == SND_PCM_STATE_DRAINING ? 0 : -EBADFD;
}
