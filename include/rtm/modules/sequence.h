/* A sequence counter lets the host read a consistent copy of a shared section while a module writes
 * to it. The count is odd during a write. The module never waits; instead the host tries again. */
#ifndef RTM_MODULES_SEQUENCE_H
#define RTM_MODULES_SEQUENCE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct DSPSequence {
    uint64_t count;
} DSPSequence;

/* [run] Call these before and after each write. If a write is cut off, readers see a write in
 * progress until the next write ends. */
static inline void DSPSequenceBeginWrite(DSPSequence *sequence)
{
    uint64_t count = __atomic_load_n(&sequence->count, __ATOMIC_RELAXED);
    __atomic_store_n(&sequence->count, count | 1, __ATOMIC_RELAXED);
    __atomic_thread_fence(__ATOMIC_RELEASE);
}

static inline void DSPSequenceEndWrite(DSPSequence *sequence)
{
    __atomic_fetch_add(&sequence->count, 1, __ATOMIC_RELEASE);
}

/* [never blocks] Call these before and after each read, and pass the result of the first to the
 * second. The second returns true if what you read is the whole result of one write. */
static inline uint64_t DSPSequenceBeginRead(const DSPSequence *sequence)
{
    return __atomic_load_n(&sequence->count, __ATOMIC_ACQUIRE);
}

static inline bool DSPSequenceEndRead(const DSPSequence *sequence, uint64_t began)
{
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    return began != 0 && began % 2 == 0 &&
           __atomic_load_n(&sequence->count, __ATOMIC_RELAXED) == began;
}

#endif
