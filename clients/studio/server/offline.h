/* A page's lane for the work that needs no running daemon, and its private one to try tasks on. */
#ifndef RTM_STUDIO_WORKSHOP_H
#define RTM_STUDIO_WORKSHOP_H

#include "call.h"

struct Workshop {
    DSPDevice *trial; /* NULL until it is needed */
    DSPPrivateOptions gear;
    DSPDevice *live; /* for the length of one call, if rtmd is running */
};

/* The lane's thread. */
void *workshop_run(void *page);

/* The daemon to ask about modules: the running one, or else the private one. */
DSPDevice *workshop_require_any(Call *call);

/* The private one, in the running one's gear. With none running it has `dsps`, where 0 is one. */
DSPDevice *workshop_require_trial(Call *call, size_t dsps);

#endif
