/* A parameter's descriptor, and the values that it accepts. */
#ifndef RTM_DAEMON_PARAMETER_H
#define RTM_DAEMON_PARAMETER_H

#include <json/json.h>
#include <rtm/module.h>
#include <wire/problem.h>

/* Where a value lies, for the error that it may cause. */
typedef struct Site {
    Problem *problem;
    char path[256];
} Site;

Site site_below(const Site *site, const char *name);
/* Describes the problem, and returns NULL. */
__attribute__((format(printf, 2, 3))) cJSON *site_refuse(const Site *site, const char *format, ...);

/* Whether a module's list of descriptors is valid. */
bool parameters_check(const cJSON *parameters, Problem *problem);
/* An object that gives each its default. NULL if memory runs out. */
cJSON *parameters_defaults(const cJSON *parameters);

DSPParameterType parameter_type(const cJSON *parameter);

/* NULL, with the problem described, if there is none. */
const cJSON *parameter_find(const Site *site, const cJSON *parameters, const char *name);

/* -1 if `value` is none of its choices. */
int parameter_find_choice(const cJSON *parameter, const cJSON *value);

cJSON *parameter_refuse_length(const Site *site, const cJSON *parameter);

/* Each of these two returns a complete copy, or NULL with the problem described. */
cJSON *accept_value(const Site *site, const cJSON *parameter, const cJSON *value);

/* One item of a parameter that is a list. */
cJSON *accept_item(const Site *site, const cJSON *parameter, const cJSON *value);

/* Puts what was accepted in the place of a member, and takes it over. False if it is NULL. */
bool accept_into(const Site *site, cJSON *record, const char *name, cJSON *replacement);

#endif
