/* FIFOs: rings of interleaved data in shared memory, with one writer and up to eight readers.
 *
 * The host is the writer unless an output section is, and it is a reader unless an input section
 * is. It moves any number of bytes; the DSP moves whole words. One thread may write while one
 * other reads. */
#ifndef RTM_FIFO_H
#define RTM_FIFO_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

/* Each condition is tested when a task has used the FIFO. It gives one message, and no other until
 * the FIFO's other end has moved or the mode is set again. */
typedef enum DSPFIFOMode {
    kdspFIFOEmpty = 1 << 0,    /* a read left nothing to read */
    kdspFIFOLow = 1 << 1,      /* a read left no more than the low threshold */
    kdspFIFOUnderrun = 1 << 2, /* a read came short, and was filled with zeros */
    kdspFIFOFull = 1 << 3,     /* a write left no room */
    kdspFIFOHigh = 1 << 4,     /* a write left at least the high threshold */
    kdspFIFOOverrun = 1 << 5,  /* a write did not fit, and its end was dropped */
    kdspSetTaskInactiveOnEmpty = kdspFIFOEmpty << 8,
    kdspSetTaskInactiveOnUnderrun = kdspFIFOUnderrun << 8,
    kdspSetTaskInactiveOnFull = kdspFIFOFull << 8,
    kdspSetTaskInactiveOnOverrun = kdspFIFOOverrun << 8,
} DSPFIFOMode;

/* [blocks] Makes a FIFO of `bytes`, rounded up to whole words, for an input, an output or a FIFO
 * section. The DSP reads or writes it for an AIAO in every frame. */
DSP_EXPORT DSPError DSPNewFIFO(DSPSection *section, size_t bytes, DSPFIFO **fifo);

/* [blocks] Makes one with no section yet, to be connected, linked or swapped in. */
DSP_EXPORT DSPError DSPNewSpareFIFO(DSPDevice *device, size_t bytes, DSPFIFO **fifo);

typedef struct DSPProbeInfo {
    size_t size;
    uint32_t channels; /* of float32 */
    uint32_t length;   /* samples in one frame */
    double rate;
} DSPProbeInfo;

/* [blocks, inserted] Makes a FIFO that holds `samples` of each channel, and gets a copy of a wire
 * of any task, from the next frame on. `wire` is "in", "out", "ID" for a module's first output, or
 * "ID.SECTION". The task never waits for it: a frame that finds no room is dropped whole. It is
 * finished when the task goes. `info` may be NULL, and holds until the gear changes. */
DSP_EXPORT DSPError DSPNewProbe(DSPTask *task, const char *wire, size_t samples, DSPFIFO **fifo,
                                DSPProbeInfo *info);

/* [never blocks] The number of the first frame that a probe got, once it has any; and how many it
 * has dropped. */
DSP_EXPORT uint64_t DSPProbeGetFirstFrame(const DSPFIFO *fifo);
DSP_EXPORT uint64_t DSPProbeGetDropCount(const DSPFIFO *fifo);

/* [blocks] Adds a section, of any of this client's tasks, as the writer or as one more reader. All
 * must agree in type and channels. The slowest reader holds the writer back. */
DSP_EXPORT DSPError DSPConnectFIFO(DSPFIFO *fifo, DSPSection *section);

/* [blocks] Keeps the host as a reader beside the sections that read. */
DSP_EXPORT DSPError DSPFIFOAddHostReader(DSPFIFO *fifo);

/* [blocks] Disconnects and frees it. */
DSP_EXPORT DSPError DSPDisposeFIFO(DSPFIFO *fifo);

/* [never blocks] Both move as much as they can, and say how much. Moving less than was asked is no
 * error, so let `done` be NULL only where all of it must fit. A call that moves nothing because
 * rtmd is gone gives kdspDaemonLost. */
DSP_EXPORT DSPError DSPFIFOWrite(DSPFIFO *fifo, const void *data, size_t bytes, size_t *done);
DSP_EXPORT DSPError DSPFIFORead(DSPFIFO *fifo, void *data, size_t bytes, size_t *done);

/* [never blocks] The same with no copy: Begin gives the next unbroken span of the ring, which may
 * be empty, and End says how much of it was used. */
DSP_EXPORT DSPError DSPFIFOBeginWrite(DSPFIFO *fifo, void **data, size_t *bytes);
DSP_EXPORT DSPError DSPFIFOEndWrite(DSPFIFO *fifo, size_t bytes);
DSP_EXPORT DSPError DSPFIFOBeginRead(DSPFIFO *fifo, const void **data, size_t *bytes);
DSP_EXPORT DSPError DSPFIFOEndRead(DSPFIFO *fifo, size_t bytes);

/* [never blocks] Moves the host's end back: a writer takes back what it wrote last, and a reader
 * reads again. If the DSP has read past that point, it finds the FIFO empty until the writer has
 * caught up. A reader can go back only as far as there is room. */
DSP_EXPORT DSPError DSPFIFORewind(DSPFIFO *fifo, size_t bytes);

/* [never blocks] Bytes waiting for the host, or for the slowest reader if the host is not one;
 * bytes of room; and bytes in all. */
DSP_EXPORT size_t DSPFIFOGetReadCount(const DSPFIFO *fifo);
DSP_EXPORT size_t DSPFIFOGetWriteCount(const DSPFIFO *fifo);
DSP_EXPORT size_t DSPFIFOGetSize(const DSPFIFO *fifo);

/* [never blocks] DSPFIFOGetReadCount, with the time on CLOCK_MONOTONIC of the last move by the DSP
 * that it counts. The time is 0 before the first move, and during one. */
DSP_EXPORT size_t DSPFIFOGetTimedCount(const DSPFIFO *fifo, int64_t *time_ns);

/* [never blocks] The host has written its last byte. A task takes what is left, filled out with
 * zeros. When all its input FIFOs have ended so, it stops with kdspStopFinished, and its output
 * FIFOs are finished in turn. */
DSP_EXPORT DSPError DSPFIFOFinish(DSPFIFO *fifo);

/* [never blocks] Whether the writer has finished. There may still be data to read. */
DSP_EXPORT bool DSPFIFOIsFinished(const DSPFIFO *fifo);

/* [blocks] Drops what is waiting, between two frames, and undoes DSPFIFOFinish. */
DSP_EXPORT DSPError DSPFIFOReset(DSPFIFO *fifo);

/* [never blocks] `mode` is a set of DSPFIFOMode; none at first. */
DSP_EXPORT DSPError DSPFIFOSetMessageMode(DSPFIFO *fifo, uint32_t mode);

/* [never blocks] In bytes. Both are half the size at first. */
DSP_EXPORT DSPError DSPFIFOSetMessageThreshold(DSPFIFO *fifo, size_t low, size_t high);

/* [blocks] Queues `next`, a spare, behind the FIFO of one section. When the DSP has emptied or
 * filled `fifo` it goes on in `next` with no gap. kdspFIFOLinkMessage then says that `fifo` is a
 * spare again. */
DSP_EXPORT DSPError DSPFIFOLink(DSPFIFO *fifo, DSPFIFO *next);

/* [blocks] Puts `spare` in the place of `fifo` between two frames. `fifo` becomes a spare, and
 * keeps what it held. */
DSP_EXPORT DSPError DSPFIFOSwap(DSPFIFO *fifo, DSPFIFO *spare);

DSP_END_DECLS

#endif
