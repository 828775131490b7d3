/* The service thread's side of changes: it packs each with what it needs, and frees what the engine
 * hands back. */
#pragma once

#include "service.h"

/* Hands the changes that follow `request` to its list's engine, with a program unless that is -1.
 * False if memory runs out. */
bool pending_changes_commit(Service *service, const CommitCommand *request, int program,
                            DSPError *result);

/* Returns when no change waits for that instance. */
void pending_changes_recall(Service *service, uint32_t instance);
