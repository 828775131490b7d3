/* A counter that lets the host read a shared section consistently while a module writes to it. It
 * is odd during a write. The module never waits; the host tries again. */
#ifndef RTM_MODULES_SEQUENCE_H
#define RTM_MODULES_SEQUENCE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct DSPSequence {
    uint64_t count;
} DSPSequence;

/* [run] These two go round each write. One that was cut off stays open until the next ends. */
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

/* [never blocks] These two go round each read. The second takes what the first gave, and says
 * whether what was read between them is the whole of one write. */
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
