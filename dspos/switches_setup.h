/* The memory of a module's bypass and mute, which it has from their first use on. */
#ifndef RTM_DSPOS_SWITCHES_SETUP_H
#define RTM_DSPOS_SWITCHES_SETUP_H

#include "frame/switches.h"

/* Before CHANGE_SWITCHES. False if memory runs out. */
bool switches_prepare(Runner *runner, const SwitchShape *shape);

/* After it, and when the instance goes. */
void switches_free_old(Runner *runner);
void switches_free(Runner *runner);

#endif
