#include "probe.h"

void probe_write(FifoHeader *header, size_t ring_bytes, const Planar *from, uint64_t frame)
{
    char *ring = (char *)header + FIFO_DATA_OFFSET;
    size_t bytes = from->channels * from->length * from->element;
    uint64_t position = atomic_load(&header->writer.position);
    if (bytes > ring_bytes - fifo_depth(header, position, ring_bytes)) {
        atomic_fetch_add(&header->dropped, 1);
        return;
    }
    if (position == 0)
        atomic_store(&header->first_frame, frame);
    size_t span = fifo_span(position, bytes, ring_bytes);
    samples_interleave(ring + position % ring_bytes, from, 0, span);
    samples_interleave(ring, from, span, bytes - span);
    atomic_store(&header->writer.position, position + bytes);
}
