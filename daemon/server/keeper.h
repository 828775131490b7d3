/* kept.json in the state folder. A request that changes what is kept gets its answer once the file
 * is on the disk, so that no crash brings back a louder past. */
#pragma once

#include "request.h"

#include <limits.h>

typedef struct Keeper {
    uv_loop_t *loop;
    Manager *manager;
    char path[PATH_MAX]; /* empty: nothing is stored */
    cJSON *tasks;        /* as read, until they have been restored */
    uv_work_t work;
    char *text; /* that a worker is writing */
    bool written;
    Problem problem;
    List writing, waiting; /* requests: for this write, and for the next */
} Keeper;

/* Reads the volume and the tasks. With `folder` NULL nothing is kept. If the file cannot be used,
 * the output starts muted. */
void keeper_open(Keeper *keeper, uv_loop_t *loop, Manager *manager, const char *folder);

/* Takes over a request that has run, and returns true, if what is kept has changed. */
bool keeper_hold(Keeper *keeper, Request *request);

/* Waits for the last write, and stores nothing after it. */
void keeper_close(Keeper *keeper);
