/* The FIFO is the application's buffer, and holds its samples as they are, interleaved. */
#include "port.h"

/* Of one sample of every channel. */
static size_t sample_bytes(const Port *port)
{
    return port->shape.layout.channels * port->stream.adapter.sample_bytes;
}

/* The next unbroken span at the host's end, of `most` samples at most. */
static size_t span_begin(const Port *port, void **span, size_t most)
{
    size_t bytes = 0;
    if (port->shape.records)
        DSPFIFOBeginRead(port->stream.fifo, (const void **)span, &bytes);
    else
        DSPFIFOBeginWrite(port->stream.fifo, span, &bytes);
    size_t count = bytes / sample_bytes(port);
    return count < most ? count : most;
}

static void span_end(const Port *port, size_t count)
{
    size_t bytes = count * sample_bytes(port);
    (port->shape.records ? DSPFIFOEndRead : DSPFIFOEndWrite)(port->stream.fifo, bytes);
}

static void span_copy(const Port *port, void *span, const snd_pcm_channel_area_t *areas,
                      size_t offset, size_t count)
{
    const StreamShape *shape = &port->shape;
    unsigned bits = (unsigned)snd_pcm_format_physical_width(port->format);
    snd_pcm_channel_area_t ring[kdspMaxChannels];
    for (unsigned c = 0; c < shape->layout.channels; c++)
        ring[c] = (snd_pcm_channel_area_t){span, c * bits, shape->layout.channels * bits};
    if (shape->records)
        snd_pcm_areas_copy(areas, offset, ring, 0, shape->layout.channels, count, port->format);
    else
        snd_pcm_areas_copy(ring, 0, areas, offset, shape->layout.channels, count, port->format);
}

static size_t move(Port *port, const snd_pcm_channel_area_t *areas, size_t offset, size_t count)
{
    void *span = NULL;
    size_t done = 0;
    for (size_t part = 0; done < count && (part = span_begin(port, &span, count - done));
         done += part) {
        if (areas)
            span_copy(port, span, areas, offset + done, part);
        span_end(port, part);
    }
    return done;
}

static bool go_back(Port *port, size_t count)
{
    return count <= DSPFIFOGetSize(port->stream.fifo) &&
           !DSPFIFORewind(port->stream.fifo, count * sample_bytes(port));
}

static size_t count_waiting(const Port *port)
{
    return DSPFIFOGetReadCount(port->stream.fifo) / sample_bytes(port);
}

/* An application may pass over what it never wrote, and unsigned zeros are not silent. */
static void ring_silence(const Port *port)
{
    void *ring = NULL;
    size_t count = span_begin(port, &ring, SIZE_MAX);
    snd_pcm_format_set_silence(port->format, ring, (unsigned)count * port->shape.layout.channels);
}

DSPError port_open_direct(Port *port, DSPDevice *device)
{
    static const PortCalls calls = {
        .move = move, .rewind = go_back, .count_waiting = count_waiting};
    DSPError error = stream_open(&port->stream, device, &port->shape);
    port->calls = &calls;
    port->latency = port->stream.latency;
    port->flush = port->stream.flush;
    if (!error && !port->shape.records)
        ring_silence(port);
    return error;
}
