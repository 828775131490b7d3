/* A stream's task on the DSP.
 *
 *     playing:    FIFO -> [resample] -> [mixer] -> [task file] -> [mixer] -> the mix
 *     recording:  the input -> [task file] -> [mixer] -> [resample_to] -> FIFO */
#ifndef RTM_ALSA_STREAM_H
#define RTM_ALSA_STREAM_H

#include <rtm/rtm.h>

typedef struct StreamShape {
    const char *name;
    const DSPTaskFile *file; /* may be NULL */
    bool records;
    uint32_t rate, channels;
    size_t buffer; /* samples of each channel that the application may have waiting */
} StreamShape;

typedef struct Stream {
    DSPTask *task;
    DSPFIFO *fifo; /* of float32, with room for the buffer and `flush` */
    /* In the stream's own samples. */
    uint32_t latency; /* of its modules */
    uint32_t flush;   /* the silence that pushes its last sample through the task file */
} Stream;

/* The task is inserted, and inactive. Close the stream even after an error. */
DSPError stream_open(Stream *stream, DSPDevice *device, const StreamShape *shape);
void stream_close(Stream *stream);

#endif
