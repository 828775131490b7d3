/* Reading a parameter's descriptor. */
#ifndef RTM_DAEMON_PARAMETER_H
#define RTM_DAEMON_PARAMETER_H

#include "site.h"

#include <rtm/module.h>

DSPParameterType parameter_type(const cJSON *parameter);

/* NULL, with the problem described, if there is none. */
const cJSON *parameter_find(const Site *site, const cJSON *parameters, const char *name);

/* -1 if `value` is none of its choices. */
int parameter_find_choice(const cJSON *parameter, const cJSON *value);

/* A new item. NULL if memory runs out. */
cJSON *parameter_default(const cJSON *parameter);

cJSON *parameter_refuse_length(const Site *site, const cJSON *parameter);

#endif
