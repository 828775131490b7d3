/* Values as lines of ID.PARAM=VALUE, each of which `rtm set` takes back, or as JSON. */
#pragma once

#include "common/query.h"
#include "common/terminal/report.h"

/* `path` is where `value` lies, or "" for all of a task's values by id. */
void listing_print(const char *path, const cJSON *value);

/* The same, with a call for each line. */
typedef void ListingVisitor(const char *path, const cJSON *value);
void listing_walk(const char *path, const cJSON *value, ListingVisitor *visit);

/* Any value on one line, as text_print_json has it. */
void listing_print_json(const cJSON *value);

/* Reports `error`, or else shows the answer of that call: as JSON, or by `print`. Frees it. */
Status listing_show(DSPError error, cJSON *answer, bool json, void (*print)(const cJSON *answer));
