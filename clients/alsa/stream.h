/* A stream's task on the DSP.
 *
 *     playing:    FIFO -> convert -> [mixer] -> [task file] -> [mixer] -> the mix
 *     recording:  the input -> [task file] -> [mixer] -> convert_out -> FIFO */
#ifndef RTM_ALSA_STREAM_H
#define RTM_ALSA_STREAM_H

#include <alsa/asoundlib.h>
#include <rtm/rtm.h>

typedef struct StreamShape {
    const char *name;
    const DSPTaskFile *file; /* may be NULL */
    bool records;
    bool is_bare; /* the samples are as the device has them, and finite: `pass` will do */
    snd_pcm_format_t format;
    uint32_t rate, channels;
    size_t buffer; /* samples of each channel that the application may have waiting */
} StreamShape;

typedef struct Stream {
    DSPTask *task;
    DSPFIFO *fifo; /* of the shape's samples, with room for the buffer and `flush` */
    /* In the stream's own samples. */
    uint32_t latency; /* of its modules */
    uint32_t flush;   /* the silence that pushes its last sample through the task file */
    uint32_t grain;   /* the fewest that make whole words, which is what the DSP moves */
} Stream;

/* Of one sample of every channel. */
size_t stream_sample_bytes(const StreamShape *shape);

/* The task is inserted, and inactive. Close the stream even after an error. */
DSPError stream_open(Stream *stream, DSPDevice *device, const StreamShape *shape);
void stream_close(Stream *stream);

#endif
