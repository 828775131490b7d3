/* A module's "set", in the one spelling that the page reads. */
#ifndef RTM_STUDIO_SETTINGS_H
#define RTM_STUDIO_SETTINGS_H

#include <cJSON.h>

#include <stdbool.h>

/* Moves a value given by a path, such as "bands.0.db", into its list, turns 0 and 1 into booleans,
 * and makes the names of files absolute. False if a value has no parameter, or is not of its type.
 */
bool settings_spell_out(cJSON *set, const cJSON *description);

#endif
