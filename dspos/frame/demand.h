/* DemandCache: the two bank stacks, and the pushes and pops that a module makes itself. */
#pragma once

#include "engine.h"

/* Around the module's run. A section that is still on a stack at the end is a bad pop. */
void demand_begin(Engine *engine);
void demand_end(Engine *engine);

void demand_push(DSPFrame *frame, unsigned section);
void demand_pop(DSPFrame *frame, unsigned section);
