/* RealtimeKit: the system service that gives real-time priority to ordinary users' threads. */
#pragma once

#include "frame_threads.h"

/* Raises the clock's thread, and then the DSP's to one below it; or says why not. This waits for
 * the system bus, so it is not for the event loop. */
bool rtkit_raise(const Threads *threads, char *why_not, size_t size);
