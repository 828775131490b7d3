/* Checking what a user gave. Each returns a complete copy, or NULL with the problem described. */
#ifndef RTM_DAEMON_ACCEPT_H
#define RTM_DAEMON_ACCEPT_H

#include "site.h"

cJSON *accept_value(const Site *site, const cJSON *parameter, const cJSON *value);

/* One item of a parameter that is a list. */
cJSON *accept_item(const Site *site, const cJSON *parameter, const cJSON *value);

/* Puts what was accepted in the place of a member, and takes it over. False if it is NULL. */
bool accept_into(const Site *site, cJSON *record, const char *name, cJSON *replacement);

#endif
