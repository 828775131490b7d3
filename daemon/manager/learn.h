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

/* In a long list, interrupts reach most modules in every window, and the sum of such peaks would
 * fill the frame. So a small peak counts as no more than twice an ordinary run. */
uint32_t learn_without_noise(uint32_t peak_ns, uint32_t ordinary_ns);

/* Each takes work that the list no longer does out of its past peaks. */
void learn_forget(Manager *manager, uint64_t ns);
void learn_forget_task(Manager *manager, const Task *task);

#endif
