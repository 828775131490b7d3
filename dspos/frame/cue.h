/* Cued changes wait here for their frame. Those of one task, or of one instance, keep their order.
 */
#ifndef RTM_DSPOS_CUE_H
#define RTM_DSPOS_CUE_H

#include "engine.h"

void cue_hold(Engine *engine, PendingChange *pending);

/* Makes the changes that are due in the frame that is about to run. */
void cue_follow(Engine *engine);

/* Makes now the changes that wait for the same task or instance as `later`. */
void cue_hasten(Engine *engine, const Change *later);

#endif
