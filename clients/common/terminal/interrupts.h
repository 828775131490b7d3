/* Ctrl-C and its kin, as a descriptor to wait on. */
#ifndef RTM_COMMON_INTERRUPTS_H
#define RTM_COMMON_INTERRUPTS_H

#include "report.h"

/* From now on SIGINT, SIGTERM and SIGHUP do not end the program, but make the descriptor ready. */
Status interrupts_catch(int *descriptor);

#endif
