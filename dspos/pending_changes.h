/* The service thread's side of changes: it packs each with what it needs, and frees what the engine
 * hands back. */
#ifndef RTM_DSPOS_PARCELS_H
#define RTM_DSPOS_PARCELS_H

#include "service.h"

/* Hands the changes that follow `request` to its list's engine, with a program unless that is -1.
 * False if memory runs out. */
bool parcels_commit(Service *service, const LinkCommit *request, int program, DSPError *result);

/* Returns when no change waits for that instance. */
void parcels_recall(Service *service, uint32_t instance);

#endif
