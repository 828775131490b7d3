/* A page's worker for the work that needs no running daemon, and its private one to try tasks on.
 */
#pragma once

#include "page.h"

struct Offline {
    DSPDevice *trial; /* NULL until it is needed */
    DSPPrivateOptions gear;
    DSPDevice *running; /* for the length of one call, if rtmd is running */
};

/* The worker's thread. */
void *offline_run(void *page);

/* The daemon to ask about modules: the running one, or else the private one. */
DSPDevice *offline_require_any(Call *call);

/* The private one, in the running one's gear. With none running it has `dsps`, where 0 is one. */
DSPDevice *offline_require_trial(Call *call, size_t dsps);
