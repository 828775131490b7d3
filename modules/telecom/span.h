/* spandsp, which works on 16-bit samples.
 *
 * Its structs are exposed so that they can lie in a module's own memory. Given such memory, its
 * _init functions allocate nothing, and can be called in a frame. */
#pragma once

#include <signal/sample_format.h>

#define SPANDSP_EXPOSE_INTERNAL_STRUCTURES
#include <spandsp.h>
