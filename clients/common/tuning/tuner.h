/* The parameters of one task: looking at them, and gathering values that take effect together. */
#pragma once

#include "common/query.h"
#include "cursor.h"

typedef struct Tuner {
    DSPDevice *device;
    DSPTask *task;
    double handle;       /* the task's, in the protocol */
    cJSON *descriptions; /* by id, of the modules that were asked for */
    cJSON *gathered;     /* by path */
} Tuner;

bool tuner_open(Tuner *tuner, DSPDevice *device, const char *task_name, Problem *problem);

/* A zeroed Tuner is allowed. */
void tuner_close(Tuner *tuner);

/* It lasts as long as the tuner. */
const cJSON *tuner_describe(Tuner *tuner, const char *id, Problem *problem);

/* The value at "ID" or "ID.PARAM", or with NULL all of them by id, from one instant. Free it with
 * cJSON_Delete. */
cJSON *tuner_read(Tuner *tuner, const char *path, Problem *problem);

/* Gathers "ID.PARAM=VALUE". `origin` is as for cursor_read_word. */
bool tuner_gather(Tuner *tuner, const char *assignment, const char *origin, Problem *problem);

/* Gathers a value that is as rtmd takes it. */
void tuner_gather_value(Tuner *tuner, const char *id, const char *name, const cJSON *value);

/* Sets all that was gathered in one frame, or none of it. */
bool tuner_apply(Tuner *tuner, Problem *problem);
