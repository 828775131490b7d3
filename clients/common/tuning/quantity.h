/* A number as people type it: -6, +3, -6dB, 1.2 kHz, 250ms. */
#ifndef RTM_COMMON_QUANTITY_H
#define RTM_COMMON_QUANTITY_H

#include "common/refusal.h"

/* Gives it in `unit`, which is "" if there is none. A bare number is in that unit already. */
bool quantity_read(const char *text, const char *unit, double *number, Problem *problem);

#endif
