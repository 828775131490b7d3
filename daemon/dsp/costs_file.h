/* The GPB preferences on disk: gpb.json in the state folder. */
#ifndef RTM_DAEMON_PREFERENCES_FILE_H
#define RTM_DAEMON_PREFERENCES_FILE_H

#include "manager/model.h"

#include <limits.h>
#include <uv.h>

typedef struct PreferencesFile {
    char path[PATH_MAX]; /* empty: nothing is stored */
    uv_work_t work;
    char *text; /* that a worker is writing */
    bool written, warned;
    Problem problem;
    uint64_t next_write_ms;
} PreferencesFile;

/* Reads them. With `folder` NULL they last only as long as rtmd. A damaged file is set aside. */
void preferences_file_open(PreferencesFile *file, const char *folder, Preferences *preferences);

/* Starts a write, off the event loop, if they have changed and none was made lately. */
void preferences_file_update(PreferencesFile *file, uv_loop_t *loop, Preferences *preferences);

/* Waits for that, and writes what has changed since. */
void preferences_file_close(PreferencesFile *file, uv_loop_t *loop, Preferences *preferences);

#endif
