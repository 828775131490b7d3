/* Bringing the kept tasks back, before any client is served. They are built one module at a time,
 * and started together. One that fails stays in the list as an empty task that says why. */
#ifndef RTM_DAEMON_RESTORE_H
#define RTM_DAEMON_RESTORE_H

#include "request.h"

typedef struct Restorer {
    Queue *queue;
    const cJSON *entry, *module; /* in the keeper's list */
    Task *task;
    Lookup lookup;
    ModuleType *type;
    Problem problem; /* its code is 0 while all is well */
    uint64_t resets; /* before the module's hooks */
    /* `failure`, if it is given, is a reason for rtmd to end. */
    void (*on_done)(void *context, const Problem *failure);
    void *context;
} Restorer;

void restore_begin(Restorer *restorer, Queue *queue, void (*on_done)(void *, const Problem *),
                   void *context);

#endif
