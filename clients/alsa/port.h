/* The application's end of a stream. Every count is of the application's own samples.
 *
 * A direct port puts them in the FIFO as they are, for the DSP to convert. A converting port does
 * that work itself, and needs only the cheapest of tasks. */
#pragma once

#include <stream/stream.h>

#include <alsa/asoundlib.h>

typedef struct Port Port;

typedef struct PortCalls {
    /* Writes or reads from `offset` in one area for each channel, and returns how many it moved.
     * With no areas it passes over what the buffer holds. */
    size_t (*move)(Port *port, const snd_pcm_channel_area_t *areas, size_t offset, size_t count);
    /* False if it cannot go back that far. */
    bool (*rewind)(Port *port, size_t count);
    /* Written and not yet played, or recorded and not yet read. */
    size_t (*count_waiting)(const Port *port);
    /* Both are optional. The FIFO has been emptied; the port is closing. */
    void (*restart)(Port *port);
    void (*release)(Port *port);
} PortCalls;

struct Port {
    const PortCalls *calls;
    StreamShape shape; /* as the application has it, which is also a direct port's */
    snd_pcm_format_t format;
    Stream stream;
    uint32_t latency; /* of the conversion and the task */
    uint32_t flush;   /* the silence that pushes the last sample through them */
    struct Conversion *conversion;
    const char *failure; /* why it did not open, unless librtm has said so */
};

/* The two kinds. The caller has set the port's shape and format, and zeroed the rest. The task is
 * inactive. Close the port even after an error. */
DSPError port_open_direct(Port *port, DSPDevice *device);
DSPError port_open_converting(Port *port, DSPDevice *device, const DSPDeviceInfo *info);
void port_close(Port *port);

/* Drops all that is waiting. */
DSPError port_reset(Port *port);

/* The application has written its last sample. */
DSPError port_finish(Port *port);
