/* Refusing a name, with the one that was probably meant. */
#ifndef RTM_COMMON_SPELLING_H
#define RTM_COMMON_SPELLING_H

#include "refusal.h"

#include <cJSON.h>

/* `known` is an array of strings, or of objects with a "name". `what` is a noun. If no name is
 * near, the refusal lists them. Always false. */
bool spelling_refuse(Refusal *refusal, const char *what, const char *wrong, const cJSON *known);

#endif
