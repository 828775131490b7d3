/* A module's parameter values, as a JSON object that has every parameter, checked against the
 * `parameters` of its description. */
#pragma once

#include "base/array.h"

#include <json/json.h>
#include <wire/problem.h>

/* Whether a module's list of descriptors is valid. */
bool parameters_check(const cJSON *parameters, Problem *problem);
/* An object that gives each its default. NULL if memory runs out. */
cJSON *parameters_defaults(const cJSON *parameters);

/* Sets what `path` names. An index one past the end of a list appends. Fixed parameters may be set
 * only while `loading`. */
bool values_set(cJSON *values, const cJSON *parameters, const char *path, const cJSON *value,
                bool loading, Problem *problem);

/* NULL, with the problem described, if `path` names nothing. */
const cJSON *values_get(const cJSON *values, const cJSON *parameters, const char *path,
                        Problem *problem);

/* Appends the cells that <wire/dsp_socket.h> describes. */
bool values_encode(const cJSON *values, const cJSON *parameters, Bytes *cells);
