/* Ctrl-C and its kin, as a descriptor to wait on. */
#pragma once

#include "report.h"

/* From now on SIGINT, SIGTERM and SIGHUP do not end the program, but make the descriptor ready. */
Status interrupts_catch(int *descriptor);
