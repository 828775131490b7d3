/* Ordering frames from one DSP. Each call is for the thread that drives its lane, and neither
 * allocates, locks nor logs. */
#pragma once

#include "state.h"

/* The calling thread drives the lane from now on. */
void lane_adopt(Lane *lane);

/* Both leave in `lane->done` how many frames the DSP delivered. A batch ends short only if the
 * clock is to park while the DSP is gone. */
void lane_run_frame(Lane *lane, const Beat *beat);
void lane_run_batch(Lane *lane, const Beat *beat);

/* Counts the frame that it has just run as late, or learns the overhead from it. */
void lane_meter_frame(Lane *lane, const Beat *beat);
