/* Every task uses the cache and the spill area in turn, so what a module leaves unwritten there
 * would be another's sound. */
#ifndef RTM_DSPOS_BLANK_H
#define RTM_DSPOS_BLANK_H

#include "engine.h"

/* Before a module runs: zeroes its outputs and its work space, where nothing else fills them. */
void blank_sections(Engine *engine, const Step *step, const Runner *runner);

#endif
