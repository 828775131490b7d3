/* Learning what modules really cost, from windows of real-time frames. */
#pragma once

#include "manager/model/model.h"

/* Of one module in one window. */
typedef struct Measurement {
    uint32_t peak_ns;     /* 0 if it did not run */
    uint32_t ordinary_ns; /* one run, taken blindly */
    uint32_t marked_ns;   /* the cheapest run with GPBSetUseActual, or 0 */
} Measurement;

void learn_module(Manager *manager, Module *module, Measurement window);

/* After its modules: moves the reservations, and makes a task give way if they have outgrown the
 * capacity. The list is known to take no more than `most_ns`. */
void learn_window(Manager *manager, uint32_t dsp, uint64_t most_ns, uint64_t overhead_ns);
