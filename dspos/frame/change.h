/* What each kind of change does, between two runs of a list. */
#ifndef RTM_DSPOS_CHANGE_H
#define RTM_DSPOS_CHANGE_H

#include "engine.h"

/* Makes the change, and hands `pending` back. Only mail can fail. */
DSPError change_apply(Engine *engine, PendingChange *pending);

/* Hands it back unused. */
void change_drop(Engine *engine, PendingChange *pending);

#endif
