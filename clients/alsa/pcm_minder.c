/* A sound card goes on while its application makes no call, and snd_pcm_state reaches no callback.
 * So a thread minds the PCM while something is due: the end of a drain, or a start that waits. */
#include "pcm.h"

#include <signal.h>

enum {
    LOOK_MS = 10
};

void pcm_await_news(Pcm *pcm)
{
    poll(&(struct pollfd){.fd = DSPGetMessageDescriptor(pcm->device), .events = POLLIN}, 1,
         LOOK_MS);
}

static bool has_something_due(const Pcm *pcm)
{
    return !pcm->lost && (pcm->start_due_ns || (pcm->draining && pcm_plays(pcm)));
}

static void *mind(void *context)
{
    Pcm *pcm = context;
    for (bool minding = true; minding;) {
        pcm_await_news(pcm);
        pthread_mutex_lock(&pcm->lock);
        if (has_something_due(pcm))
            pcm_update(pcm);
        minding = pcm->minded = has_something_due(pcm);
        pthread_mutex_unlock(&pcm->lock);
    }
    return NULL;
}

void pcm_join_minder(Pcm *pcm)
{
    if (pcm->has_minder)
        pthread_join(pcm->minder, NULL);
    pcm->has_minder = false;
}

/* Without a thread, the application's next call does the work. */
void pcm_call_minder(Pcm *pcm)
{
    if (pcm->minded || !has_something_due(pcm))
        return;
    pcm_join_minder(pcm);
    /* Signals are for the application's own threads. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pcm->minded = pcm->has_minder = pthread_create(&pcm->minder, NULL, mind, pcm) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}
