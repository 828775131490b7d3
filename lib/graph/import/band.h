/* From a filter as it is written to a band that `eq` takes, with the meanings that Equalizer APO
 * gives. Lines and tables share it. */
#pragma once

#include "reading.h"

#define BAND_MAX_DB 60.0

/* A value that is NAN was not written. */
typedef struct Filter {
    Word type;
    Number freq;
    double db, q, octaves, slope_db;
} Filter;

Filter filter_of_type(Word type);

/* Takes the "6 dB" that may follow a type. */
void filter_take_slope(Filter *filter, Cursor *cursor);

/* Fails unless band_add knows the type. */
bool band_check_type(const Reading *reading, Word type);

bool band_add(const Reading *reading, Filter filter);

/* `b` and `a` have `terms` numbers each. */
bool band_add_raw(const Reading *reading, const double *b, const double *a, size_t terms);
