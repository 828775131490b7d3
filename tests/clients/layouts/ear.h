/* A stepped rtmd, and a task on it that listens to the mix. */
#pragma once

#include "support/clip.h"
#include "support/harness.h"

/* Starts the daemon with that --layout. live_stop ends it. */
DSPDevice *ear_start(const char *layout);

/* Runs frames until the program has ended well, and gives the mix. Samples that are silent in every
 * channel are left out, so it does not matter if a busy machine starves the program. */
Clip ear_hear(const char *const argv[]);

/* Runs frames until a program that is recording has ended well. */
void frames_run_until_exit(DSPDevice *device, Process *program);
