/* The learned costs on disk: gpb.json in the state folder. */
#pragma once

#include "manager/model/model.h"

#include <limits.h>
#include <uv.h>

typedef struct CostsFile {
    uv_loop_t *loop;
    Manager *manager;
    char path[PATH_MAX]; /* empty: nothing is stored */
    uv_work_t work;
    char *text; /* that a worker is writing */
    bool written, warned;
    Problem problem;
    uint64_t next_write_ms;
} CostsFile;

/* Reads them. With `folder` NULL they last only as long as rtmd. A damaged file is set aside. */
void costs_file_open(CostsFile *file, uv_loop_t *loop, Manager *manager, const char *folder);

/* Starts a write, off the event loop, if they have changed and none was made lately. */
void costs_file_update(CostsFile *file);

/* Waits for that, and writes what has changed since. */
void costs_file_close(CostsFile *file);
