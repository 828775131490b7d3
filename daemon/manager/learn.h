/* Learning what modules really cost, from real frames, and keeping the reservations true to it. */
#ifndef RTM_DAEMON_LEARN_H
#define RTM_DAEMON_LEARN_H

#include "model.h"

/* Takes in one window of frames: the module's costliest run, or 0 if it did not run; and its
 * cheapest run that called GPBSetUseActual, or 0. */
void learn_module(Manager *manager, Module *module, uint32_t peak_ns, uint32_t marked_ns);

/* Ends the window, in which all tasks together took up to `list_ns` of a frame. Reservations follow
 * the actual costs, and if those have outgrown the capacity, a task gives way. */
void learn_window(Manager *manager, uint32_t list_ns, uint64_t overhead_ns);

#endif
