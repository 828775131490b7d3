/* Bringing the kept tasks back, before any client is served. They are built one after another,
 * and started together. One that fails stays in the list as an empty task that says why. */
#pragma once

#include "request.h"

typedef struct Restorer {
    Queue *queue;
    const cJSON *entry; /* in the keeper's list */
    /* `failure`, if it is given, is a reason for rtmd to end. */
    void (*on_done)(void *context, const Problem *failure);
    void *context;
} Restorer;

void restore_begin(Restorer *restorer, Queue *queue, void (*on_done)(void *, const Problem *),
                   void *context);
