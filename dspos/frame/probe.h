/* A probe's FIFO gets a whole frame or nothing, at once, and never holds its task back. */
#ifndef RTM_DSPOS_PROBE_H
#define RTM_DSPOS_PROBE_H

#include "samples.h"

#include <wire/fifo_layout.h>

void probe_write(FifoHeader *header, size_t ring_bytes, const Planar *from, uint64_t frame);

#endif
