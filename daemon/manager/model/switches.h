/* "bypass" and "mute": parameters that rtm gives to modules, and that the engine carries out. */
#pragma once

#include "model.h"

bool switches_include(const ModuleType *type, const char *path);

/* Whether the module, with this design, has one of them on. */
bool switches_are_on(const Module *module, const Design *design);

Change switches_change(const Module *module, const Shard *shard);
