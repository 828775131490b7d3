#include "chart.h"

#include "common/terminal/text.h"
#include "spectrum.h"

#include <math.h>
#include <string.h>

/* ---- Panels: a grid over log frequency, with its labels ---- */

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

/* What is drawn between this and "</g>" is clipped to the panel. */
static void panel_begin(FILE *svg, const Panel *panel)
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

/* Prints one step of a path: `verb` is 'M' or 'L'. */
static void panel_plot(FILE *svg, const Panel *panel, char verb, double hz, double value)
{
    fprintf(svg, "%c%.2f %.2f", verb, panel_x(panel, hz), panel_y(panel, value));
}

/* ---- The chart ---- */

/* In pixels. */
enum {
    WIDTH = 960,
    MAGNITUDE_TOP = 92,
    MAGNITUDE_HEIGHT = 320,
    PHASE_TOP = 468,
    PHASE_HEIGHT = 168,
    LEGEND_TOP = 688,
    LEGEND_ROW = 22,
    LEGEND_KEY = 30,
    LETTER_WIDTH = 7,
};

enum {
    COLOURS = 8,
    MOST_DB_STEPS = 9,
    LEAST_DB_SPAN = 10,
    DEEPEST_DB = 66, /* below the lowest of the curves' peaks */
};

/* It paints its own background, so it is readable on any page, and follows a viewer's dark mode. */
static const char style[] =
    "text{font-family:system-ui,'Segoe UI',Helvetica,Arial,sans-serif;font-size:12px;"
    "fill:#57606a}\n"
    ".title,.heading{font-weight:600;fill:#1f2328}\n"
    ".paper{fill:#fff}\n"
    "path,.frame{fill:none}\n"
    ".minor{stroke:#eef0f3}.major{stroke:#d8dce1}.zero,.frame{stroke:#9aa3ad}\n"
    ".curve{stroke-width:2;stroke-linejoin:round;stroke-linecap:round}\n"
    ".dashed{stroke-dasharray:7 5}\n"
    ".c0{stroke:#1f77d0}.c1{stroke:#e0661a}.c2{stroke:#1a9c62}.c3{stroke:#cf4a9b}\n"
    ".c4{stroke:#8a63d2}.c5{stroke:#b38f00}.c6{stroke:#12a0b3}.c7{stroke:#dc3c3c}\n"
    "@media (prefers-color-scheme:dark){\n"
    "text{fill:#9da7b3}.title,.heading{fill:#e6edf3}.paper{fill:#14181e}\n"
    ".minor{stroke:#1f252d}.major{stroke:#323a45}.zero,.frame{stroke:#66707c}\n"
    ".c0{stroke:#58a6ff}.c1{stroke:#ff9648}.c2{stroke:#3fcf8e}.c3{stroke:#f27ec2}\n"
    "}\n";

/* Escapes as for a terminal, and then what XML has a meaning for, or forbids. */
static void xml_print(FILE *svg, const char *text)
{
    while (*text) {
        const char *start = text;
        TextCharacter character = text_take(&text);
        if (!character.is_safe)
            fputs(character.escape, svg);
        else if (strchr("<>&\"'", *start))
            fprintf(svg, "&#%d;", *start);
        else if (character.code == 0xFFFE || character.code == 0xFFFF)
            fputs("&#xfffd;", svg);
        else
            fwrite(start, 1, (size_t)(text - start), svg);
    }
}

static void title_draw(FILE *svg, const Analyser *analyser)
{
    const char *name = analyser->trial->task.name;
    double size = fmin(20, 1.5 * PANEL_WIDTH / (double)text_width(name));
    fprintf(svg, "<text class=\"title\" x=\"%d\" y=\"36\" style=\"font-size:%.0fpx\">", PANEL_LEFT,
            size);
    xml_print(svg, name);
    fprintf(svg, "</text>\n<text x=\"%d\" y=\"56\">Measured at %g kHz", PANEL_LEFT,
            analyser->rate / 1e3);
    if (analyser->latency)
        fprintf(svg, ", with %zu samples of latency removed", analyser->latency);
    fputs("</text>\n", svg);
}

/* The range of levels that is worth showing: every curve's peak, and the slopes below them. */
static void range_find(const Curves *curves, double *low, double *high)
{
    double lowest_peak = INFINITY;
    *low = INFINITY;
    *high = -INFINITY;
    for (const Curve *curve = curves->items; curve < curves->items + curves->count; curve++) {
        double peak = -INFINITY;
        for (size_t i = 0; i < curve->count; i++) {
            peak = fmax(peak, curve->points[i].db);
            *low = fmin(*low, curve->points[i].db);
        }
        *high = fmax(*high, peak);
        if (curve->count)
            lowest_peak = fmin(lowest_peak, peak);
    }
    *low = fmax(*low, lowest_peak - DEEPEST_DB);
}

static Panel magnitude_panel(const Curves *curves, const Analyser *analyser)
{
    double low = 0;
    double high = 0;
    range_find(curves, &low, &high);
    double margin = fmax((LEAST_DB_SPAN - (high - low)) / 2, (high - low) / 40);
    double step = 2;
    while (high - low + 2 * margin > step * (MOST_DB_STEPS - 1))
        step = step < 3 ? 3 : 2 * step;
    return (Panel){.id = "magnitude",
                   .heading = "Magnitude, dB",
                   .top = MAGNITUDE_TOP,
                   .height = MAGNITUDE_HEIGHT,
                   .low = floor((low - margin) / step) * step,
                   .high = ceil((high + margin) / step) * step,
                   .step = step,
                   .highest_hz = analyser->rate / 2.0};
}

static Panel phase_panel(const Curves *curves, const Panel *magnitude)
{
    double widest = 0;
    bool blurred = false;
    for (const Curve *curve = curves->items; curve < curves->items + curves->count; curve++) {
        for (size_t i = 0; i < curve->count; i++) {
            const Point *point = &curve->points[i];
            if (point->db >= magnitude->low) {
                widest = fmax(widest, fabs(point->degrees));
                blurred |= point->blurred;
            }
        }
    }
    double step = widest < 60 ? 30 : 90;
    return (Panel){.id = "phase",
                   .heading = "Phase, degrees",
                   .note = blurred ? "Left out where it turns too fast to draw" : NULL,
                   .top = PHASE_TOP,
                   .height = PHASE_HEIGHT,
                   .low = -2 * step,
                   .high = 2 * step,
                   .step = step,
                   .highest_hz = magnitude->highest_hz};
}

static void path_begin(FILE *svg, size_t index)
{
    fprintf(svg, "<path class=\"curve c%zu%s\" d=\"", index % COLOURS,
            index / COLOURS % 2 ? " dashed" : "");
}

static void magnitude_draw(FILE *svg, const Panel *panel, const Curve *curve)
{
    for (size_t i = 0; i < curve->count; i++)
        panel_plot(svg, panel, i == 0 ? 'M' : 'L', curve->points[i].hz, curve->points[i].db);
}

/* A line that leaves by one edge comes back by the other. */
static void phase_join(FILE *svg, const Panel *panel, const Point *from, const Point *to)
{
    double wrap = 360 * round((from->degrees + to->turn - to->degrees) / 360);
    if (wrap != 0) {
        panel_plot(svg, panel, 'L', to->hz, to->degrees + wrap);
        panel_plot(svg, panel, 'M', from->hz, from->degrees - wrap);
    }
    panel_plot(svg, panel, 'L', to->hz, to->degrees);
}

/* Phase is left out where the magnitude is off the chart, and where it is blurred. */
static void phase_draw(FILE *svg, const Panel *panel, const Curve *curve, double floor_db)
{
    bool drawing = false;
    for (size_t i = 1; i < curve->count; i++) {
        const Point *from = &curve->points[i - 1];
        const Point *to = &curve->points[i];
        bool shown = fmin(from->db, to->db) >= floor_db && !to->blurred;
        if (shown && !drawing)
            panel_plot(svg, panel, 'M', from->hz, from->degrees);
        if (shown)
            phase_join(svg, panel, from, to);
        drawing = shown;
    }
}

static void panels_draw(FILE *svg, const Curves *curves, const Analyser *analyser)
{
    Panel magnitude = magnitude_panel(curves, analyser);
    Panel phase = phase_panel(curves, &magnitude);
    panel_begin(svg, &magnitude);
    for (size_t i = 0; i < curves->count; i++) {
        path_begin(svg, i);
        magnitude_draw(svg, &magnitude, &curves->items[i]);
        fputs("\"/>\n", svg);
    }
    fputs("</g>\n", svg);
    panel_begin(svg, &phase);
    for (size_t i = 0; i < curves->count; i++) {
        path_begin(svg, i);
        phase_draw(svg, &phase, &curves->items[i], magnitude.low);
        fputs("\"/>\n", svg);
    }
    fputs("</g>\n", svg);
}

typedef struct Label {
    char text[320];
    int x, y;
} Label;

/* As in "channels 0, 1, 4-7". */
static Label label_for(const Curve *curve)
{
    Label label = {0};
    uint64_t channels = curve->channels;
    char *end = stpcpy(label.text, channels & (channels - 1) ? "channels" : "channel");
    const char *separator = " ";
    for (unsigned first = 0; first < kdspMaxChannels; first++) {
        if (!(channels >> first & 1))
            continue;
        unsigned last = first;
        while (last + 1 < kdspMaxChannels && channels >> (last + 1) & 1)
            last++;
        end += sprintf(end, "%s%u", separator, first);
        if (last > first + 1) {
            end += sprintf(end, "-%u", last);
            first = last;
        }
        separator = ", ";
    }
    stpcpy(end, curve->count ? "" : " (silent)");
    return label;
}

/* Gives the height of the whole chart. */
static int legend_lay_out(Label *labels, const Curves *curves)
{
    int x = PANEL_LEFT;
    int y = LEGEND_TOP;
    for (size_t i = 0; i < curves->count; i++) {
        labels[i] = label_for(&curves->items[i]);
        int width = LEGEND_KEY + LETTER_WIDTH * (int)strlen(labels[i].text);
        if (x > PANEL_LEFT && x + width > PANEL_LEFT + PANEL_WIDTH) {
            x = PANEL_LEFT;
            y += LEGEND_ROW;
        }
        labels[i].x = x;
        labels[i].y = y;
        x += width + LEGEND_ROW;
    }
    return y + LEGEND_ROW;
}

static void legend_draw(FILE *svg, const Label *labels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        path_begin(svg, i);
        fprintf(svg, "M%d %dh%d\"/>\n<text x=\"%d\" y=\"%d\">%s</text>\n", labels[i].x,
                labels[i].y - 4, LEGEND_KEY - 8, labels[i].x + LEGEND_KEY, labels[i].y,
                labels[i].text);
    }
}

void chart_draw(FILE *svg, const Curves *curves, const Analyser *analyser)
{
    Label labels[kdspMaxChannels];
    int height = legend_lay_out(labels, curves);
    fprintf(svg,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" version=\"1.1\" role=\"img\" "
            "width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\">\n<title>",
            WIDTH, height, WIDTH, height);
    xml_print(svg, analyser->trial->task.name);
    fprintf(svg, "</title>\n<style>\n%s</style>\n", style);
    fputs("<rect class=\"paper\" width=\"100%\" height=\"100%\" rx=\"8\"/>\n", svg);
    title_draw(svg, analyser);
    panels_draw(svg, curves, analyser);
    legend_draw(svg, labels, curves->count);
    fputs("</svg>\n", svg);
}
