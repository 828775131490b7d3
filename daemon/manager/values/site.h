/* Where a value lies, for the error that it may cause. */
#ifndef RTM_DAEMON_SITE_H
#define RTM_DAEMON_SITE_H

#include <wire/problem.h>

#include <json/json.h>

typedef struct Site {
    Problem *problem;
    char path[256];
} Site;

Site site_below(const Site *site, const char *name);
Site site_of_item(const Site *site, size_t index);

/* These describe the problem, and return NULL. `array` holds the names that would do, as strings or
 * as objects that have a name. */
__attribute__((format(printf, 2, 3))) cJSON *site_refuse(const Site *site, const char *format, ...);
cJSON *site_refuse_name(const Site *site, const char *what, const cJSON *array);

/* Returns `item`, which is NULL if memory ran out. */
cJSON *site_made(const Site *site, cJSON *item);

#endif
