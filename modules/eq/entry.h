/* One item of the equaliser's `bands`, as the user gives it. */
#pragma once

#include "filter.h"

typedef struct Entry {
    int32_t type; /* BandType */
    double freq, q, db;
    double octaves, slope; /* 0: not given */
    DSPList b, a;
    DSPList channels;
} Entry;
