/* Whether rtmd has a reason to run frames. */
#ifndef RTM_CLI_TOP_DEMAND_H
#define RTM_CLI_TOP_DEMAND_H

#include <cJSON.h>
#include <stdbool.h>

/* The tasks that `is_ignored` picks are no reason. */
bool demand_exists(const cJSON *status, bool (*is_ignored)(const cJSON *task));

#endif
