/* Fails each allocation of rtmd's start in turn, with what is on the machine's disk.
 *
 * rtmd gives up, or it serves. If it serves, it would store all that was stored, and a kept task
 * that does not run says why. */
#pragma once

#include "mock/rtmd.h"

/* `rtmd` is closed, before and after. Returns how often it gave up. */
size_t startup_fail_allocations(Rtmd *rtmd);
