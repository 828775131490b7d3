/* Probes: FIFOs that get a copy of a wire, and that its task never waits for. */
#pragma once

#include "manager/model/model.h"

/* `wire` is as for DSPNewProbe. The task's "in" is an ITB. */
const Section *probe_find_wire(const Task *task, const char *wire, Problem *problem);

/* Goes through admission. */
bool probe_attach(Manager *manager, Fifo *fifo, Task *task, const Section *section,
                  Problem *problem);

/* Each finishes the FIFOs that it detaches. */
void probe_detach(Manager *manager, Fifo *fifo);
void probe_detach_all(Manager *manager, Task *task);
