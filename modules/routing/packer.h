/* Moves frames between planar floats and a FIFO section of packed, interleaved samples.
 *
 * A FIFO moves whole words, and a sample of every channel need not be a whole number of them. So
 * the packer moves groups of one, two or four samples that are, and holds the few left over. The
 * FIFO is thus never left in the middle of a sample, and a reset cannot put it out of step. */
#ifndef ROUTING_PACKER_H
#define ROUTING_PACKER_H

#include <rtm/module.h>

#include "format.h"

/* [service] Makes the instance, and sizes the FIFO section. */
bool packer_set_up(DSPSetup *setup, unsigned fifo, const Format *format);

/* [run] What the FIFO lacks is filled with silence. */
void packer_read(DSPFrame *frame, unsigned fifo, unsigned output);

/* [run] What the FIFO has no room for is dropped. */
void packer_write(DSPFrame *frame, unsigned fifo, unsigned input);

#endif
