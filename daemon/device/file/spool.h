/* A ring of sound between the frame clock and a thread that may wait for the disk. With the stepped
 * clock there is neither, and the clock itself waits. Lengths count samples of one channel. */
#pragma once

#include "device/toolkit/device.h"

#include <pthread.h>
#include <semaphore.h>

typedef struct SpoolFile {
    Direction direction;
    void *context;
    /* Reads or writes. It gives less than `length` only at the end of an input. */
    size_t (*move)(void *context, float *samples, size_t length);
    /* Called once, if the clock has found an input's ring empty, or an output's full. */
    void (*on_missed)(void *context);
} SpoolFile;

typedef struct Spool {
    SpoolFile file;
    float *samples;
    size_t capacity, channels;
    _Atomic uint64_t put, got;

    pthread_t thread;
    sem_t bell;
    size_t unannounced; /* what the clock has moved since it last rang */
    atomic_bool ended;  /* all of the input is in the ring */
    atomic_bool missed, stopping;
    bool missed_told;
} Spool;

/* An input's ring is filled before this returns. */
bool spool_start(Spool *spool, const SoundConfig *config, SpoolFile file, Problem *problem);

/* An output's ring is emptied first. Does nothing to a zeroed spool. */
void spool_stop(Spool *spool);

/* [clock] Fills `samples` from an input, or gives them to an output. Says how many it moved. */
size_t spool_move(Spool *spool, float *samples, size_t length);
