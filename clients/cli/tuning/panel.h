/* The parameters of one task: looking at them, and gathering values that take effect together. */
#ifndef RTM_CLI_PANEL_H
#define RTM_CLI_PANEL_H

#include "slot.h"

typedef struct Panel {
    DSPDevice *device;
    DSPTask *task;
    double handle;       /* the task's, in the protocol */
    cJSON *descriptions; /* by id, of the modules that were asked for */
    cJSON *gathered;     /* by path */
} Panel;

bool panel_open(Panel *panel, DSPDevice *device, const char *task_name, Refusal *refusal);

/* A zeroed Panel is allowed. */
void panel_close(Panel *panel);

/* It lasts as long as the panel. */
const cJSON *panel_describe(Panel *panel, const char *id, Refusal *refusal);

/* The value at "ID" or "ID.PARAM", or with NULL all of them by id, from one instant. Free it with
 * cJSON_Delete. */
cJSON *panel_read(Panel *panel, const char *path, Refusal *refusal);

/* Gathers "ID.PARAM=VALUE". `origin` is as for slot_read_word. */
bool panel_gather(Panel *panel, const char *assignment, const char *origin, Refusal *refusal);

/* Gathers a value that is as rtmd takes it. */
void panel_gather_value(Panel *panel, const char *id, const char *name, const cJSON *value);

/* Sets all that was gathered in one frame, or none of it. */
bool panel_apply(Panel *panel, Refusal *refusal);

#endif
