/* Bringing the kept tasks back, before any client is served. They are built one module at a time,
 * and started together. One that fails stays in the list as an empty task that says why. */
#ifndef RTM_DAEMON_RESTORE_H
#define RTM_DAEMON_RESTORE_H

#include "request.h"

typedef struct Restorer {
    const cJSON *entry, *module; /* in the keeper's list */
    Task *task;
    Lookup lookup;
    ModuleType *type;
    Problem problem; /* its code is 0 while all is well */
    uint64_t resets; /* before the module's hooks */
    void (*on_done)(Server *server);
} Restorer;

void restore_begin(Server *server, void (*on_done)(Server *server));

#endif
