/* Fails each allocation of rtmd's start in turn, with what is on the machine's disk.
 *
 * rtmd gives up, or it serves. If it serves, it would store all that was stored, and a kept task
 * that does not run says why. */
#ifndef RTM_TESTS_FUZZ_STARTUP_H
#define RTM_TESTS_FUZZ_STARTUP_H

#include "mock/rtmd.h"

/* `rtmd` is closed, before and after. Returns how often it gave up. */
size_t startup_fail_allocations(Rtmd *rtmd);

#endif
