#include "panes.h"

#include <math.h>
#include <stdio.h>
#include <sys/param.h>

enum {
    LABEL_WIDTH = 7,
    COUNTS_WIDTH = 24,
    LEAST_BAR = 10,
};

double frame_ns(const cJSON *status)
{
    return 1e9 * json_number(status, "frame", 0) / fmax(1, json_number(status, "rate", 0));
}

static int cells_of(double ns, Budget budget, int width)
{
    return (int)fmin(round(width * ns / fmax(1, budget.frame)), width);
}

/* Timeshare may borrow what is reserved and not used, and then covers the end of it. */
void budget_draw(Pen *pen, Budget budget, int width)
{
    int used = cells_of(budget.used, budget, width);
    int timeshare = MIN(cells_of(budget.timeshare, budget, width), width - used);
    int reserved = MIN(MAX(cells_of(budget.reserved, budget, width), used), width - timeshare);
    int limit = budget.capacity > 0 ? cells_of(budget.capacity, budget, width) : -1;
    pen_repeat(pen, STYLE_GOOD, symbols.used, used);
    pen_repeat(pen, STYLE_ACCENT, symbols.reserved, reserved - used);
    pen_repeat(pen, STYLE_TIMESHARE, symbols.timeshare, timeshare);
    for (int cell = reserved + timeshare; cell < width; cell++)
        pen_repeat(pen, STYLE_FAINT, cell == limit ? symbols.limit : symbols.free, 1);
}

static void key_draw(Pen *pen, Style style, const char *symbol, const char *name,
                     const char *figure)
{
    if (pen->column > LABEL_WIDTH + 1 &&
        pen_room(pen) < 3 + pen_measure(name) + pen_measure(figure)) {
        pen_line(pen);
        pen->column += LABEL_WIDTH;
    }
    pen_print(pen, style, "%s ", symbol);
    pen_print(pen, STYLE_PLAIN, "%s", name);
    pen_print(pen, STYLE_STRONG, "%s%s", *figure ? " " : "", figure);
    pen->column += 3;
}

/* With no budget it only names the symbols. */
static void legend_draw(Pen *pen, const Budget *budget)
{
    struct {
        char used[32], reserved[64], timeshare[32], free[32];
    } us = {0};
    if (budget) {
        double free_ns = budget->frame - fmax(budget->used, budget->reserved) - budget->timeshare;
        snprintf(us.used, sizeof us.used, "%.0f", budget->used / 1e3);
        snprintf(us.reserved, sizeof us.reserved, "%.0f of %.0f", budget->reserved / 1e3,
                 budget->capacity / 1e3);
        snprintf(us.timeshare, sizeof us.timeshare, "%.0f", budget->timeshare / 1e3);
        snprintf(us.free, sizeof us.free, "%.0f", fmax(0, free_ns) / 1e3);
    }
    pen_line(pen);
    pen->column += LABEL_WIDTH;
    key_draw(pen, STYLE_GOOD, symbols.filled, "used", us.used);
    key_draw(pen, STYLE_ACCENT, symbols.reserved, "reserved", us.reserved);
    key_draw(pen, STYLE_TIMESHARE, symbols.timeshare, "timeshare", us.timeshare);
    key_draw(pen, STYLE_FAINT, symbols.free, "free", us.free);
}

static void dsp_draw(Pen *pen, const cJSON *dsp, Budget budget)
{
    double late = json_number(dsp, "late_frames", 0);
    double resets = json_number(dsp, "resets", 0);
    pen_line(pen);
    pen_left(pen, STYLE_PLAIN, LABEL_WIDTH, "DSP %.0f", json_number(dsp, "index", 0));
    budget_draw(pen, budget, MAX(LEAST_BAR, pen_room(pen) - COUNTS_WIDTH));
    pen->column++;
    pen_right(pen, late > 0 ? STYLE_WARNING : STYLE_FAINT, 13, "%.0f late", late);
    pen_print(pen, resets > 0 ? STYLE_BAD : STYLE_FAINT, "%3.0f reset%s", resets,
              resets == 1 ? "" : "s");
}

void frames_draw(Pen *pen, const cJSON *status)
{
    const cJSON *dsps = json_get(status, "dsps");
    const cJSON *dsp = NULL;
    bool with_figures = cJSON_GetArraySize(dsps) <= MAX(1, LINES / 10);
    bool is_idle = json_true(status, "idle");
    pen_line(pen);
    pen_rule(pen, pen_room(pen), "Frame of %.0f %s", frame_ns(status) / 1e3, symbols.microseconds);
    cJSON_ArrayForEach (dsp, dsps) {
        Budget budget = {
            .frame = frame_ns(status),
            .capacity = json_number(dsp, "capacity_ns", 0),
            .used = is_idle ? 0 : json_number(dsp, "used_ns", 0),
            .reserved = json_number(dsp, "reserved_ns", 0),
            .timeshare = is_idle ? 0 : json_number(dsp, "atu_ns", 0),
        };
        dsp_draw(pen, dsp, budget);
        if (with_figures)
            legend_draw(pen, &budget);
    }
    if (!with_figures)
        legend_draw(pen, NULL);
}
