#include "spool.h"

#include "base/thread.h"

#include <errno.h>
#include <sys/mman.h>

enum {
    SECONDS = 10, /* for which the disk may stall */
    MOST_BYTES = 64 << 20,
    BATCHES = 64, /* in the ring: the thread wakes once for each */
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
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
        spool->work(spool->context);
    }
    return NULL;
}

static void release(Spool *spool)
{
    sem_destroy(&spool->bell);
    munmap(spool->samples, ring_bytes(spool));
    spool->samples = NULL;
}

bool spool_start(Spool *spool, const SoundConfig *config, SpoolWork *work, void *context,
                 Problem *problem)
{
    *spool = (Spool){.capacity = least((size_t)config->rate * SECONDS,
                                       MOST_BYTES / sizeof(float) / config->channels),
                     .channels = config->channels,
                     .work = work,
                     .context = context};
    /* Shared, or else each fork of rtmd would leave the clock a page fault on every page. */
    void *ring = mmap(NULL, ring_bytes(spool), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (ring == MAP_FAILED)
        return problem_no_memory(problem);
    spool->samples = ring;
    sem_init(&spool->bell, 0, 0);
    work(context);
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

void spool_announce(Spool *spool, size_t length)
{
    spool->unannounced += length;
    if (spool->unannounced < spool->capacity / BATCHES)
        return;
    spool->unannounced = 0;
    sem_post(&spool->bell);
}

static SpoolSpan span_at(const Spool *spool, uint64_t position, size_t length)
{
    size_t index = (size_t)(position % spool->capacity);
    return (SpoolSpan){spool->samples + index * spool->channels,
                       least(length, spool->capacity - index)};
}

static size_t depth(const Spool *spool)
{
    return (size_t)(atomic_load(&spool->put) - atomic_load(&spool->got));
}

SpoolSpan spool_room(const Spool *spool, size_t most)
{
    return span_at(spool, atomic_load(&spool->put), least(most, spool->capacity - depth(spool)));
}

SpoolSpan spool_contents(const Spool *spool, size_t most)
{
    return span_at(spool, atomic_load(&spool->got), least(most, depth(spool)));
}

void spool_did_put(Spool *spool, size_t length)
{
    atomic_fetch_add(&spool->put, length);
}

void spool_did_get(Spool *spool, size_t length)
{
    atomic_fetch_add(&spool->got, length);
}
