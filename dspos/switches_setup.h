/* The memory of a module's bypass and mute, which it has from their first use on. */
#ifndef RTM_DSPOS_SWITCHES_SETUP_H
#define RTM_DSPOS_SWITCHES_SETUP_H

#include "frame/switches.h"

/* Whether `switches`, which may be NULL, have that shape. */
bool switches_fit(const Switches *switches, const SwitchShape *shape);

/* NULL if memory runs out. Free them with free(). */
Switches *switches_new(const SwitchShape *shape);

#endif
