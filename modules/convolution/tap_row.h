/* The numbers on one line of a tap list, with commas, semicolons or spaces between them. */
#ifndef CONVOLUTION_TAP_ROW_H
#define CONVOLUTION_TAP_ROW_H

#include <locale.h>
#include <stdbool.h>

typedef struct TapRow {
    const char *next;
    locale_t locale;      /* the C locale */
    const char *word_end; /* of the text up to which commas are known not to be decimal */
    bool separated;       /* a comma or a semicolon followed the last number */

    /* After a failure: what is wrong with the text at `next`, and how long that text is. */
    const char *problem;
    int culprit_length;
} TapRow;

TapRow tap_row_start(const char *line, locale_t locale);

/* False at the end of the line, and on a problem. */
bool tap_row_next(TapRow *row, double *number);

#endif
