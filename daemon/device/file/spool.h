/* A ring of sound between the frame clock and a thread that may wait for the disk. One of them
 * puts and the other gets. Lengths and positions count samples of one channel. */
#ifndef RTM_DAEMON_SPOOL_H
#define RTM_DAEMON_SPOOL_H

#include "device/toolkit/device.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>

typedef void SpoolWork(void *context);

typedef struct Spool {
    float *samples;
    size_t capacity, channels;
    _Atomic uint64_t put, got;

    SpoolWork *work;
    void *context;
    pthread_t thread;
    sem_t bell;
    size_t unannounced; /* what the clock has moved since it last rang */
    atomic_bool stopping;
} Spool;

typedef struct SpoolSpan {
    float *samples;
    size_t length;
} SpoolSpan;

/* Calls `work` once, and then on a new thread whenever enough has been announced. */
bool spool_start(Spool *spool, const SoundConfig *config, SpoolWork *work, void *context,
                 Problem *problem);

/* Lets `work` run a last time. Does nothing to a zeroed spool. */
void spool_stop(Spool *spool);

/* [clock] Says that the clock has moved so much, or wanted to. */
void spool_announce(Spool *spool, size_t length);

/* Each gives the next unbroken span, which may be empty, of at most `most`. */
SpoolSpan spool_room(const Spool *spool, size_t most);
SpoolSpan spool_contents(const Spool *spool, size_t most);

/* Each says how much of that span was used. */
void spool_did_put(Spool *spool, size_t length);
void spool_did_get(Spool *spool, size_t length);

#endif
