/* What to tell someone who wrote a name that does not exist. */
#pragma once

#include "json.h"

typedef struct Nearest {
    const char *wrong;
    const char *name; /* the best that was offered; NULL if none was near */
    size_t limit;
} Nearest;

Nearest nearest_begin(const char *wrong);
void nearest_offer(Nearest *nearest, const char *name);

typedef struct Advice {
    char text[256];
} Advice;

/* The nearest of `names`, which ends with NULL; or NULL if none is near. */
const char *advice_nearest(const char *wrong, const char *const *names);

/* The same for an array of strings, or of objects with a "name". */
const char *advice_nearest_item(const char *wrong, const cJSON *items);

/* Suggests the nearest of `names`, or else lists them. */
Advice advice_for_name(const char *wrong, const char *const *names);
