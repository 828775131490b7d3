/* One graph of a chart: a grid over log frequency, its labels, and the way to its coordinates. */
#ifndef RTM_CLI_PANEL_H
#define RTM_CLI_PANEL_H

#include <stdio.h>

enum {
    PANEL_LEFT = 64,
    PANEL_WIDTH = 864,
};

typedef struct Panel {
    const char *id, *heading;
    const char *note;       /* may be NULL */
    int top, height;        /* pixels */
    double low, high, step; /* of its values; `step` divides the other two */
    double highest_hz;
} Panel;

/* What is drawn between these two is clipped to the panel. */
void panel_begin(FILE *svg, const Panel *panel);
void panel_end(FILE *svg);

/* Prints one step of a path: `verb` is 'M' or 'L'. */
void panel_plot(FILE *svg, const Panel *panel, char verb, double hz, double value);

#endif
