/* A FIFO's memfd: this header, then the ring at FIFO_DATA_OFFSET.
 *
 * The owner can write all of it, so each process keeps the ring's size privately and passes every
 * position through these functions. Positions count bytes from the FIFO's birth. */
#pragma once

#include <stdalign.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FIFO_READERS = 8,
    FIFO_HOST_READER = 0, /* the host's index among the readers */
    FIFO_DATA_OFFSET = 1024,
};

/* Written by whoever holds that end. */
typedef struct FifoEnd {
    alignas(64) _Atomic uint64_t position;
    /* For an end on the DSP: the conditions already reported, and the other end's position and
     * the FIFO's `mode_serial` at the time. A change of either makes them news again. */
    _Atomic uint64_t reported_at;
    _Atomic uint32_t reported_serial;
    _Atomic uint32_t reported;
} FifoEnd;

typedef struct FifoHeader {
    FifoEnd writer;
    FifoEnd readers[FIFO_READERS];

    /* Written by rtmd. */
    alignas(64) _Atomic uint32_t reader_mask; /* never empty */
    _Atomic uint32_t dsp_writes;              /* the host is not the writer */

    /* Written by the client, which adds one to `mode_serial` after each change. */
    _Atomic uint32_t mode, mode_serial;
    _Atomic uint64_t low, high;

    _Atomic uint32_t finished; /* set by the writer, after its last position */
    _Atomic uint32_t passed;   /* the DSP has gone on to the FIFO that is linked behind this one */
    /* The timeshare thread sets this before it sleeps. Whoever then moves an end or finishes the
     * FIFO clears it, and wakes the thread. Both sides use sequentially consistent order. */
    _Atomic uint32_t sleeper;

    /* A probe's: how many frames it has dropped, and the number of the first that it wrote. */
    _Atomic uint64_t dropped, first_frame;

    /* When the DSP last moved an end, on the monotonic clock. It is 0 while one moves. */
    alignas(64) _Atomic int64_t moved_ns;
} FifoHeader;

_Static_assert(sizeof(FifoHeader) <= FIFO_DATA_OFFSET, "the header must end before the ring");

/* Bytes from `read` up to `write`. A reader that is ahead has none: the writer has gone back, or an
 * onlooker's `write` is old. Other positions that make no sense count as a full ring. */
static inline size_t fifo_distance(uint64_t read, uint64_t write, size_t size)
{
    if ((int64_t)(write - read) < 0)
        return 0;
    return write - read < size ? (size_t)(write - read) : size;
}

/* Bytes that the slowest reader has yet to read, if the writer is at `write`. */
static inline size_t fifo_depth(const FifoHeader *header, uint64_t write, size_t size)
{
    uint32_t mask = atomic_load(&header->reader_mask);
    size_t depth = 0;
    for (unsigned i = 0; i < FIFO_READERS; i++) {
        if (!(mask >> i & 1))
            continue;
        uint64_t read = atomic_load(&header->readers[i].position);
        size_t behind = fifo_distance(read, write, size);
        depth = behind > depth ? behind : depth;
    }
    return depth;
}

/* How many of `bytes` from `position` lie before the ring wraps. */
static inline size_t fifo_span(uint64_t position, size_t bytes, size_t size)
{
    size_t to_end = size - (size_t)(position % size);
    return bytes < to_end ? bytes : to_end;
}
