/* Starting a PCM, and draining it.
 *
 * A sound card goes on while its application makes no call, and snd_pcm_state reaches no callback.
 * So a background thread updates the PCM while something is due: the end of a drain, or a start
 * that waits. */
#ifndef RTM_ALSA_PCM_TRANSPORT_H
#define RTM_ALSA_PCM_TRANSPORT_H

#include "pcm.h"

int pcm_start(Pcm *pcm);

/* Both give -EAGAIN until all that was written has been played, or all that was recorded has been
 * read. Only the first begins a drain. */
int pcm_drain(Pcm *pcm);
int pcm_drain_result(Pcm *pcm);

/* Sees that what is due gets done, even if the application makes no more calls. */
void pcm_start_thread(Pcm *pcm);

/* Without the lock: waits for the thread, which ends when nothing is due. */
void pcm_join_thread(Pcm *pcm);

/* Without the lock: waits a moment, or until rtmd has a message. */
void pcm_await_news(Pcm *pcm);

#endif
