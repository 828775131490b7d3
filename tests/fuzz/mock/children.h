/* rtmd's child processes, with no process: those that describe a module, and the DSPs. */
#pragma once

#include "dsp/dsp.h"

/* Has each do what it has been asked. False if none had anything to do. */
bool children_attend(void);

void children_crash(Child *child);

/* Changes one 32-bit word, counted from its header, of the reply that follows `skipped` more. */
void children_garble(uint32_t skipped, uint32_t word, uint32_t value);
void children_stop_garbling(void);

size_t children_count_instances(void);
