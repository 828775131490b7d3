/* Where rtmd puts a task when it has no other. Both calls add `parts`, `split_latency`, `dsps` and
 * `fits` to a report. */
#ifndef RTM_CLI_MAPPING_H
#define RTM_CLI_MAPPING_H

#include "trial.h"

#include <cJSON.h>

/* For the one task that the device has. With none, it does not fit. */
DSPError mapping_describe(DSPDevice *device, cJSON *report);

/* Offers the trial's task to a private daemon with that many DSPs. */
DSPError mapping_try(const Trial *trial, uint32_t dsps, const DSPStartOptions *options,
                     cJSON *report);

#endif
