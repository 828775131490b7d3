/* Takes a response to the module's rate, with the same gain at each frequency that both can hold.
 */
#pragma once

#include "response.h"

/* Refuses a response that is too long or that cannot be converted. It needs no taps yet. */
bool response_check_size(DSPSetup *setup, const Response *response, const char *parameter,
                         ResponseLimit limit);

/* For a response that passed that check. False if memory ran out. */
bool response_resample(Response *response, double rate);
