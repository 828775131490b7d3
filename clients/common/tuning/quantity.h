/* A number as people type it: -6, +3, -6dB, 1.2 kHz, 250ms. */
#pragma once

#include "common/refusal.h"

/* Gives it in `unit`, which is "" if there is none. A bare number is in that unit already. */
bool quantity_read(const char *text, const char *unit, double *number, Problem *problem);
