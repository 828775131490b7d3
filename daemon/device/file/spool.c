#include "spool.h"

#include "base/thread.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

enum {
    SECONDS = 10, /* for which the disk may stall */
    MOST_BYTES = 64 << 20,
    BATCHES = 64, /* in the ring: the thread wakes once for each */
};

typedef struct Span {
    float *samples;
    size_t length;
} Span;

/* The next unbroken part of the ring's room, or else of its contents. It may be empty. */
static Span span_next(const Spool *spool, bool puts)
{
    uint64_t put = atomic_load(&spool->put);
    uint64_t got = atomic_load(&spool->got);
    size_t index = (size_t)((puts ? put : got) % spool->capacity);
    size_t length = (size_t)(puts ? spool->capacity - (put - got) : put - got);
    return (Span){spool->samples + index * spool->channels, MIN(length, spool->capacity - index)};
}

static void work(Spool *spool)
{
    bool puts = spool->file.direction == SOUND_INPUT;
    for (Span span; !atomic_load(&spool->ended) && (span = span_next(spool, puts)).length > 0;) {
        size_t moved = spool->file.move(spool->file.context, span.samples, span.length);
        atomic_fetch_add(puts ? &spool->put : &spool->got, moved);
        atomic_store(&spool->ended, moved < span.length);
    }
    if (atomic_load(&spool->missed) && !spool->missed_told) {
        spool->missed_told = true;
        spool->file.on_missed(spool->file.context);
    }
}

static size_t ring_bytes(const Spool *spool)
{
    return spool->capacity * spool->channels * sizeof(float);
}

static void *serve(void *argument)
{
    Spool *spool = argument;
    for (bool last = false; !last;) {
        sem_wait(&spool->bell);
        last = atomic_load(&spool->stopping);
        work(spool);
    }
    return NULL;
}

static void release(Spool *spool)
{
    sem_destroy(&spool->bell);
    munmap(spool->samples, ring_bytes(spool));
    spool->samples = NULL;
}

bool spool_start(Spool *spool, const SoundConfig *config, SpoolFile file, Problem *problem)
{
    *spool = (Spool){.file = file, .channels = config->channels};
    if (config->stepped)
        return true;
    spool->capacity =
        MIN((size_t)config->rate * SECONDS, MOST_BYTES / sizeof(float) / config->channels);
    /* Shared, or else each fork of rtmd would leave the clock a page fault on every page. */
    void *ring = mmap(NULL, ring_bytes(spool), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (ring == MAP_FAILED)
        return problem_no_memory(problem);
    spool->samples = ring;
    sem_init(&spool->bell, 0, 0);
    work(spool);
    int error = thread_start(&spool->thread, 0, serve, spool);
    if (!error) {
        pthread_setname_np(spool->thread, "rtmd-disk");
        return true;
    }
    release(spool);
    errno = error;
    return problem_set(problem, kdspSystemError, "cannot start a thread: %m");
}

void spool_stop(Spool *spool)
{
    if (!spool->samples)
        return;
    atomic_store(&spool->stopping, true);
    sem_post(&spool->bell);
    pthread_join(spool->thread, NULL);
    release(spool);
}

static void announce(Spool *spool, size_t length)
{
    spool->unannounced += length;
    if (spool->unannounced < spool->capacity / BATCHES)
        return;
    spool->unannounced = 0;
    sem_post(&spool->bell);
}

size_t spool_move(Spool *spool, float *samples, size_t length)
{
    if (!spool->samples)
        return spool->file.move(spool->file.context, samples, length);
    bool puts = spool->file.direction == SOUND_OUTPUT;
    bool ended = atomic_load(&spool->ended);
    size_t done = 0;
    for (Span span; done < length && (span = span_next(spool, puts)).length > 0;) {
        size_t part = MIN(span.length, length - done);
        float *own = samples + done * spool->channels;
        memcpy(puts ? span.samples : own, puts ? own : span.samples,
               part * spool->channels * sizeof *own);
        atomic_fetch_add(puts ? &spool->put : &spool->got, part);
        done += part;
    }
    if (!ended && done < length)
        atomic_store(&spool->missed, true);
    if (!ended)
        announce(spool, length);
    return done;
}
