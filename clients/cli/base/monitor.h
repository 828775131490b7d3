/* What the messages say of the task that carries a command's sound. */
#pragma once

#include "common/terminal/report.h"

typedef struct Monitor {
    DSPDevice *device;
    DSPTask *task; /* to ask about if messages are lost; may be NULL */
    uint32_t rate; /* that the sound needs */
    bool exact;    /* one lost frame is a failure, and not a warning */

    Status status;
    bool ended; /* the task came to its end, or a module ended it */
    bool warned;
} Monitor;

/* Takes the messages that wait, or that arrive within `timeout_ms`. Fails if the task stopped for
 * a fault, or the device's rate changed. */
Status monitor_poll(Monitor *monitor, int timeout_ms);
