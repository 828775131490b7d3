/* Checks of single values. A value that is NULL was not written: it passes, and sets nothing. */
#ifndef RTM_JSON_EXPECT_H
#define RTM_JSON_EXPECT_H

#include "members.h"
#include "node.h"

/* An object with no keys but these, which end with NULL. */
DSPError expect_keys(const cJSON *value, const char *const *keys);

/* A string among `choices`, which end with NULL. */
DSPError expect_choice(const cJSON *value, const char *const *choices, int *index);

/* A string that is not empty, has no control character, and fits. */
DSPError expect_name(const cJSON *value, char name[kdspNameSize]);

DSPError expect_positive(const cJSON *value, double maximum, double *number);
DSPError expect_count(const cJSON *value, uint32_t maximum, uint32_t *count);

#endif
