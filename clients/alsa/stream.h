/* A stream's task on the DSP.
 *
 *     playing:    FIFO -> convert -> [mixer] -> [task file] -> [mixer] -> the mix
 *     recording:  the input -> [task file] -> [mixer] -> convert_out -> FIFO
 *
 * A bare stream has `pass` in place of the converter and the mixer next to it. */
#ifndef RTM_ALSA_STREAM_H
#define RTM_ALSA_STREAM_H

#include <alsa/asoundlib.h>
#include <rtm/rtm.h>
#include <signal/layout.h>

typedef struct StreamShape {
    const char *name;
    const DSPTaskFile *file; /* may be NULL */
    bool records;
    bool is_bare;       /* the FIFO has finite floats at the device's rate, and the port folds */
    bool file_is_first; /* the file takes a player's own channels, and not the mix's */
    snd_pcm_format_t format;
    uint32_t rate;
    Layout layout; /* the application's */
    size_t buffer; /* samples of each channel that the application may have waiting */
} StreamShape;

typedef struct Stream {
    DSPTask *task;
    DSPFIFO *fifo;    /* of the shape's samples, with room for the buffer and `flush` */
    Layout layout;    /* of the FIFO: the shape's, unless that is bare */
    bool file_failed; /* it did not open, and the fault is the task file's */
    /* In the stream's own samples. */
    uint32_t latency; /* of its modules */
    uint32_t flush;   /* the silence that pushes its last sample through the task file */
    uint32_t grain;   /* the fewest that make whole words, which is what the DSP moves */
} Stream;

/* Of one sample of every channel. */
size_t stream_sample_bytes(const StreamShape *shape);

/* That of the input, or of the mix. */
Layout stream_device_layout(const DSPDeviceInfo *device, bool records);

/* The task is inserted, and inactive. Close the stream even after an error. */
DSPError stream_open(Stream *stream, DSPDevice *device, const StreamShape *shape);
void stream_close(Stream *stream);

#endif
