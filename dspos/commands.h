/* The service thread carries out rtmd's commands, one at a time. */
#pragma once

#include "service.h"

/* True when rtmd has closed the DSP socket; false if the DSP is out of memory or of descriptors,
 * and must be reset. */
bool commands_serve(Service *service);
