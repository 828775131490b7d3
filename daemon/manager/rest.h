/* Whether the real-time list needs frames, or may rest until a client next changes it. */
#pragma once

#include "manager/model/model.h"

bool rest_is_barred_by(const Manager *manager, const Task *task);

/* False while anything plays or records. Otherwise `*tail_seconds` is how long the installed
 * effects may go on sounding. */
bool rest_is_allowed(const Manager *manager, double *tail_seconds);
