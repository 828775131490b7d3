#include "panel.h"

#include "spectrum.h"

#include <math.h>

static double panel_x(const Panel *panel, double hz)
{
    return PANEL_LEFT + PANEL_WIDTH * log(hz / LOWEST_HZ) / log(panel->highest_hz / LOWEST_HZ);
}

static double panel_y(const Panel *panel, double value)
{
    return panel->top + panel->height * (panel->high - value) / (panel->high - panel->low);
}

static void frequency_draw(FILE *svg, const Panel *panel, int hz, bool labelled)
{
    double x = panel_x(panel, hz);
    fprintf(svg, "<path class=\"%s\" d=\"M%.1f %dv%d\"/>\n", labelled ? "major" : "minor",
            floor(x) + 0.5, panel->top, panel->height);
    if (labelled)
        fprintf(svg, "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%d%s%s</text>\n", x,
                panel->top + panel->height + 18, hz < 1000 ? hz : hz / 1000, hz < 1000 ? "" : "k",
                hz == LOWEST_HZ ? " Hz" : "");
}

static void frequencies_draw(FILE *svg, const Panel *panel)
{
    for (int decade = LOWEST_HZ; decade <= panel->highest_hz; decade *= 10)
        for (int digit = 1; digit < 10 && digit * decade <= panel->highest_hz; digit++)
            frequency_draw(svg, panel, digit * decade, digit == 1 || digit == 2 || digit == 5);
}

static void values_draw(FILE *svg, const Panel *panel)
{
    for (int value = (int)panel->low; value <= panel->high; value += (int)panel->step) {
        double y = panel_y(panel, value);
        const char *sign = value < 0 ? "&#x2212;" : "+";
        fprintf(svg, "<path class=\"%s\" d=\"M%d %.1fh%d\"/>\n", value ? "major" : "zero",
                PANEL_LEFT, floor(y) + 0.5, PANEL_WIDTH);
        fprintf(svg, "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s%d</text>\n", PANEL_LEFT - 8,
                y + 4, value ? sign : "", value < 0 ? -value : value);
    }
}

void panel_begin(FILE *svg, const Panel *panel)
{
    fprintf(svg, "<text class=\"heading\" x=\"%d\" y=\"%d\">%s</text>\n", PANEL_LEFT,
            panel->top - 9, panel->heading);
    if (panel->note)
        fprintf(svg, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>\n",
                PANEL_LEFT + PANEL_WIDTH, panel->top - 9, panel->note);
    frequencies_draw(svg, panel);
    values_draw(svg, panel);
    fprintf(svg, "<rect class=\"frame\" x=\"%d.5\" y=\"%d.5\" width=\"%d\" height=\"%d\"/>\n",
            PANEL_LEFT, panel->top, PANEL_WIDTH, panel->height);
    /* A line along an edge keeps its whole width. */
    fprintf(svg,
            "<clipPath id=\"%s-area\"><rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>"
            "</clipPath>\n",
            panel->id, PANEL_LEFT, panel->top - 1, PANEL_WIDTH + 1, panel->height + 2);
    fprintf(svg, "<g id=\"%s\" clip-path=\"url(#%s-area)\">\n", panel->id, panel->id);
}

void panel_end(FILE *svg)
{
    fputs("</g>\n", svg);
}

void panel_plot(FILE *svg, const Panel *panel, char verb, double hz, double value)
{
    fprintf(svg, "%c%.2f %.2f", verb, panel_x(panel, hz), panel_y(panel, value));
}
