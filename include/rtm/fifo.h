/* A FIFO is a ring buffer of interleaved data, in memory that the client shares with the DSP. It
 * has one writer and up to eight readers.
 *
 * The client, which is called the host here, is the writer unless an output section is connected.
 * It is the reader unless an input section is connected. The host can move any number of bytes, but
 * the DSP moves whole words of 4 bytes. One thread may write while one other thread reads. */
#ifndef RTM_FIFO_H
#define RTM_FIFO_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

/* The conditions that send a message, or set the task inactive. The DSP tests them each time a task
 * has used the FIFO. A condition sends one message, and sends no more until the FIFO's other end
 * has moved data or the mode is set again. */
typedef enum DSPFIFOMode {
    kdspFIFOEmpty = 1 << 0,    /* a read left nothing to read */
    kdspFIFOLow = 1 << 1,      /* a read left no more than the low threshold */
    kdspFIFOUnderrun = 1 << 2, /* a read found too little, and was filled with zeros */
    kdspFIFOFull = 1 << 3,     /* a write left no room */
    kdspFIFOHigh = 1 << 4,     /* a write left at least the high threshold */
    kdspFIFOOverrun = 1 << 5,  /* a write did not fit, and its end was dropped */
    kdspSetTaskInactiveOnEmpty = kdspFIFOEmpty << 8,
    kdspSetTaskInactiveOnUnderrun = kdspFIFOUnderrun << 8,
    kdspSetTaskInactiveOnFull = kdspFIFOFull << 8,
    kdspSetTaskInactiveOnOverrun = kdspFIFOOverrun << 8,
} DSPFIFOMode;

/* [blocks] Makes a FIFO of `bytes`, rounded up to whole words, and connects it to `section`. That
 * may be an input, an output or a FIFO section. For an input or an output, the DSP moves the
 * section's whole contents in every frame. */
DSP_EXPORT DSPError DSPNewFIFO(DSPSection *section, size_t bytes, DSPFIFO **fifo);

/* [blocks] Makes a spare FIFO, which has no section yet. It can be connected, linked or swapped in
 * later. */
DSP_EXPORT DSPError DSPNewSpareFIFO(DSPDevice *device, size_t bytes, DSPFIFO **fifo);

typedef struct DSPProbeInfo {
    size_t size;
    uint32_t channels; /* the samples are float32 */
    uint32_t length;   /* samples in one frame */
    double rate;
} DSPProbeInfo;

/* [blocks, inserted] Makes a probe: a FIFO that gets a copy of one wire of any task, from the next
 * frame on. It holds `samples` of each channel. `wire` is "in", "out", "ID.SECTION", or "ID" for a
 * module's first output. The task never waits for a probe: a frame that finds no room is dropped
 * whole. The FIFO is marked as finished when the task goes. `info` may be NULL; what it says is
 * true until the gear changes. */
DSP_EXPORT DSPError DSPNewProbe(DSPTask *task, const char *wire, size_t samples, DSPFIFO **fifo,
                                DSPProbeInfo *info);

/* [never blocks] These return the number of the first frame that a probe got, which is valid once
 * it has any data, and the count of frames that it has dropped. */
DSP_EXPORT uint64_t DSPProbeGetFirstFrame(const DSPFIFO *fifo);
DSP_EXPORT uint64_t DSPProbeGetDropCount(const DSPFIFO *fifo);

/* [blocks] Connects a section as the FIFO's writer, or as one more reader. The section may be in
 * any of this client's tasks. All the FIFO's sections must agree in type and channels. The slowest
 * reader holds the writer back. */
DSP_EXPORT DSPError DSPConnectFIFO(DSPFIFO *fifo, DSPSection *section);

/* [blocks] Lets the host read the FIFO even when sections read it too. */
DSP_EXPORT DSPError DSPFIFOAddHostReader(DSPFIFO *fifo);

/* [blocks] Disconnects the FIFO and frees it. */
DSP_EXPORT DSPError DSPDisposeFIFO(DSPFIFO *fifo);

/* [never blocks] These move as many of `bytes` as they can, and put that count in `done`. Moving
 * fewer is not an error, so pass NULL for `done` only if you know that all will fit. A call that
 * moves nothing because rtmd is gone fails with kdspDaemonLost. */
DSP_EXPORT DSPError DSPFIFOWrite(DSPFIFO *fifo, const void *data, size_t bytes, size_t *done);
DSP_EXPORT DSPError DSPFIFORead(DSPFIFO *fifo, void *data, size_t bytes, size_t *done);

/* [never blocks] These write and read in place, with no copy. Begin gives the next contiguous span
 * of the ring, which may be empty. End tells the FIFO how many bytes of the span you used. */
DSP_EXPORT DSPError DSPFIFOBeginWrite(DSPFIFO *fifo, void **data, size_t *bytes);
DSP_EXPORT DSPError DSPFIFOEndWrite(DSPFIFO *fifo, size_t bytes);
DSP_EXPORT DSPError DSPFIFOBeginRead(DSPFIFO *fifo, const void **data, size_t *bytes);
DSP_EXPORT DSPError DSPFIFOEndRead(DSPFIFO *fifo, size_t bytes);

/* [never blocks] Moves the host's position back by `bytes`. A writer takes back the bytes that it
 * wrote last. If the DSP has already read past that point, it finds the FIFO empty until the writer
 * has caught up. A reader will read the same bytes again, and can go back by no more than the FIFO
 * has free room. */
DSP_EXPORT DSPError DSPFIFORewind(DSPFIFO *fifo, size_t bytes);

/* [never blocks] These return the bytes that wait to be read, the bytes of free room, and the size.
 * If the host is not a reader, the first counts the bytes that wait for the slowest reader. */
DSP_EXPORT size_t DSPFIFOGetReadCount(const DSPFIFO *fifo);
DSP_EXPORT size_t DSPFIFOGetWriteCount(const DSPFIFO *fifo);
DSP_EXPORT size_t DSPFIFOGetSize(const DSPFIFO *fifo);

/* [never blocks] Returns what DSPFIFOGetReadCount does. `time_ns` gets the time, on
 * CLOCK_MONOTONIC, of the DSP's last read or write that the count includes. The time is 0 before
 * the DSP's first read or write, and while one is in progress. */
DSP_EXPORT size_t DSPFIFOGetTimedCount(const DSPFIFO *fifo, int64_t *time_ns);

/* [never blocks] Marks the end of the host's data. A task that reads the FIFO takes what is left,
 * padded with zeros. When all the task's input FIFOs have ended in this way, the task stops with
 * kdspStopFinished, and its output FIFOs are marked as finished in turn. */
DSP_EXPORT DSPError DSPFIFOFinish(DSPFIFO *fifo);

/* [never blocks] Tells whether the writer has finished. There may still be data to read. */
DSP_EXPORT bool DSPFIFOIsFinished(const DSPFIFO *fifo);

/* [blocks] Drops the data that is waiting, between two frames, and undoes DSPFIFOFinish. */
DSP_EXPORT DSPError DSPFIFOReset(DSPFIFO *fifo);

/* [never blocks] Chooses the conditions to act on, as a set of DSPFIFOMode. A new FIFO has none. */
DSP_EXPORT DSPError DSPFIFOSetMessageMode(DSPFIFO *fifo, uint32_t mode);

/* [never blocks] Sets the low and high thresholds, in bytes. Both start at half the size. */
DSP_EXPORT DSPError DSPFIFOSetMessageThreshold(DSPFIFO *fifo, size_t low, size_t high);

/* [blocks] Queues the spare FIFO `next` behind `fifo`, which must serve exactly one section. When
 * the DSP has emptied `fifo` by reading, or filled it by writing, it goes on in `next` with no gap.
 * A kdspFIFOLinkMessage then says that `fifo` is a spare again. */
DSP_EXPORT DSPError DSPFIFOLink(DSPFIFO *fifo, DSPFIFO *next);

/* [blocks] Puts `spare` in the place of `fifo`, between two frames. `fifo` becomes a spare, and
 * keeps the data that it held. */
DSP_EXPORT DSPError DSPFIFOSwap(DSPFIFO *fifo, DSPFIFO *spare);

DSP_END_DECLS

#endif
