#include "panes.h"

#include <math.h>
#include <sys/param.h>

enum {
    FLOOR_DB = -60,
    LOUD_DB = -12,
    HOT_DB = -3,
    SILENT_DB = -100,
    LABEL_WIDTH = 7,
    FIGURE_WIDTH = 10,
    GAP = 2,
};

/* The largest 16-bit sample. */
#define CLIP_LEVEL (32767.0F / 32768)

/* Channels that share a line. */
typedef struct Span {
    int first, last;
} Span;

static int cells_of(float level, int width)
{
    return (int)round(width * fmin(1, fmax(0, 1 - 20 * log10f(level) / FLOOR_DB)));
}

static void gauge_draw(Pen *pen, Level level, int width)
{
    for (int cell = 1; cell <= width; cell++) {
        double db = FLOOR_DB * (1 - (cell - 0.5) / width);
        Style style = db > HOT_DB ? STYLE_BAD : db > LOUD_DB ? STYLE_WARNING : STYLE_GOOD;
        if (cell <= cells_of(level.rms, width))
            pen_repeat(pen, style, symbols.filled, 1);
        else if (cell == cells_of(level.held, width))
            pen_repeat(pen, style, symbols.held, 1);
        else if (cell <= cells_of(level.peak, width))
            pen_repeat(pen, style, symbols.reached, 1);
        else
            pen_repeat(pen, STYLE_FAINT, symbols.free, 1);
    }
}

static Level span_loudest(Span span, const Level *levels, float gain)
{
    Level most = {0};
    for (int c = span.first; c <= span.last; c++)
        most =
            (Level){fmaxf(most.rms, gain * levels[c].rms), fmaxf(most.peak, gain * levels[c].peak),
                    fmaxf(most.held, gain * levels[c].held)};
    return most;
}

static void span_draw(Pen *pen, Span span, Level level, int width)
{
    double db = 20 * log10f(level.held);
    int end = pen->column + width;
    if (span.first == span.last)
        pen_left(pen, STYLE_PLAIN, LABEL_WIDTH, "ch %d", span.first);
    else
        pen_left(pen, STYLE_PLAIN, LABEL_WIDTH, "%d-%d", span.first, span.last);
    gauge_draw(pen, level, width - LABEL_WIDTH - FIGURE_WIDTH);
    if (level.held >= CLIP_LEVEL)
        pen_print(pen, STYLE_BAD, " %+4.1f clip", fmax(0, db));
    else if (db > SILENT_DB)
        pen_print(pen, STYLE_PLAIN, "%7.1f dB", db);
    else
        pen_print(pen, STYLE_FAINT, "%*s", FIGURE_WIDTH, "silent");
    pen->column = end;
}

static void titles_draw(Pen *pen, const cJSON *status, int width)
{
    const char *output = json_string(status, "output");
    double attenuation_db = json_number(status, "attenuation_db", 0);
    pen_rule(pen, width, "Input: %s", json_string(status, "input"));
    pen->column += GAP;
    if (json_true(status, "mute"))
        pen_rule(pen, pen_room(pen), "Output, muted: %s", output);
    else if (attenuation_db > 0)
        pen_rule(pen, pen_room(pen), "Output at %g dB: %s", -attenuation_db, output);
    else
        pen_rule(pen, pen_room(pen), "Output: %s", output);
}

static void absence_draw(Pen *pen, const Levels *levels, int lines)
{
    pen_line(pen);
    if (*levels->problem)
        pen_print(pen, STYLE_WARNING, "No levels: %s", levels->problem);
    else
        pen_print(pen, STYLE_FAINT, "Nothing plays or records.");
    for (int line = 1; line < lines; line++)
        pen_line(pen);
}

void levels_draw(Pen *pen, const cJSON *status, const Levels *levels)
{
    int channels = (int)fmin(json_number(status, "channels", 0), kdspMaxChannels);
    int lines = MIN(channels, MAX(1, LINES / 10));
    float volume = json_true(status, "mute")
                       ? 0
                       : (float)pow(10, -json_number(status, "attenuation_db", 0) / 20);
    pen_line(pen);
    int width = (pen_room(pen) - GAP) / 2;
    titles_draw(pen, status, width);
    if (!levels->measured) {
        absence_draw(pen, levels, lines);
        return;
    }
    for (int line = 0; line < lines; line++) {
        Span span = {line * channels / lines, (line + 1) * channels / lines - 1};
        pen_line(pen);
        span_draw(pen, span, span_loudest(span, levels->of[SIDE_INPUT], 1), width);
        pen->column += GAP;
        span_draw(pen, span, span_loudest(span, levels->of[SIDE_OUTPUT], volume), pen_room(pen));
    }
}
