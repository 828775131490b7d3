/* The system calls that the DSP and its modules may make. All others fail with EPERM. */
#ifndef RTM_DSPOS_SANDBOX_FILTER_H
#define RTM_DSPOS_SANDBOX_FILTER_H

#include <stdbool.h>

/* False if the kernel has no seccomp filters. */
bool sandbox_filter_load(void);

#endif
