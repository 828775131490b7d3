#include "port.h"

void port_close(Port *port)
{
    if (port->calls && port->calls->release)
        port->calls->release(port);
    stream_close(&port->stream);
    *port = (Port){0};
}

DSPError port_reset(Port *port)
{
    if (port->calls->restart)
        port->calls->restart(port);
    return DSPFIFOReset(port->stream.fifo);
}

DSPError port_finish(Port *port)
{
    uint64_t silence = snd_pcm_format_silence_64(port->format);
    snd_pcm_channel_area_t areas[kdspMaxChannels];
    for (size_t c = 0; c < port->shape.layout.channels; c++)
        areas[c] = (snd_pcm_channel_area_t){.addr = &silence, .step = 0};
    port->calls->move(port, areas, 0, port->flush);
    return DSPFIFOFinish(port->stream.fifo);
}
