/* Moves sound between planar floats and a FIFO section of packed, interleaved samples.
 *
 * A FIFO moves whole words, and a sample of every channel need not be a whole number of them. So
 * the packer moves groups of one, two or four samples that are, and holds the few left over. The
 * FIFO is thus never left in the middle of a sample, and a reset cannot put it out of step. */
#pragma once

#include <rtm/module.h>
#include <signal/rate/converter.h>
#include <signal/sample_format.h>

typedef struct Packer Packer;

/* [service] For `most` samples in a frame. Sizes the FIFO section too. */
Packer *packer_new(DSPSetup *setup, unsigned fifo, SampleFormat format, size_t most);

/* [run] Both are called once in each frame. What the FIFO lacks is filled with silence, and reading
 * returns how many samples were not. What it has no room for is dropped. */
size_t packer_read(Packer *packer, DSPFrame *frame, unsigned fifo, Planes to, size_t length);
void packer_write(Packer *packer, DSPFrame *frame, unsigned fifo, Planes from, size_t length);

/* [run] Whether some samples are left over. */
bool packer_holds(const Packer *packer);
