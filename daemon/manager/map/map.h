/* The mapper: which DSP runs which channels of which module. It knows only costs and wires.
 *
 * All DSPs run a frame at the same time, so what crosses from one to another arrives a frame later.
 * Standard sound is on DSP 0, at lag 0. */
#pragma once

#include "request.h"

/* Of the mappings that fit, and are about as even as the best, it prefers the least latency: so
 * channels and branches go side by side before anything is pipelined. The same request always gives
 * the same mapping. False if memory runs out. */
bool map_graph(const MapRequest *request, Mapping *mapping);
