/* Taps as text: one a line, or in rows with commas between them.
 *
 * A comment starts with # or //, or with * or % at the start of a line. Above the taps there may be
 * a title, and the header of an impulse response exported by Room EQ Wizard. What could be read in
 * two ways is refused: decimal commas, and tables of a few columns. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct TapList {
    float *taps; /* the caller frees it; NULL after an error */
    size_t count;
    double rate;
    bool too_long;
    char error[200], warning[200]; /* empty if there is none */
} TapList;

/* The taps are at `rate` unless the header gives another, and may last as long as `max_taps` do at
 * `rate`. The result depends on the arguments alone, and takes time in proportion to `size`. */
TapList tap_list_parse(const void *bytes, size_t size, double rate, size_t max_taps);
