#include "panes.h"

#include "base/parts.h"

#include <math.h>
#include <sys/param.h>

enum {
    COST_WIDTH = 10,
    PERCENT_WIDTH = 6,
    TREE_WIDTH = 2,
    WIDEST_NAME = 30,
};

/* A width of 0 leaves a column out. */
typedef struct Columns {
    int name, at, dsp, owner;
    int estimate, actual, worst, reserved;
    int state, share;
} Columns;

typedef struct Listing {
    Pen *pen;
    const cJSON *status;
    Columns widths;
} Listing;

static Columns columns_for(const cJSON *status)
{
    bool several = cJSON_GetArraySize(json_get(status, "dsps")) > 1;
    Columns widths = {
        .at = COLS >= 72 ? 13 : 0,
        .dsp = several && COLS >= 80 ? 5 : 0,
        .owner = COLS >= 130 ? 14 : 0,
        .estimate = COLS >= 56 ? COST_WIDTH : 0,
        .actual = COST_WIDTH,
        .worst = COLS >= 46 ? COST_WIDTH : 0,
        .reserved = COLS >= 96 ? COST_WIDTH : 0,
        .state = COLS >= 80 ? 16 : 10,
    };
    int left = COLS - 2 - widths.at - widths.dsp - widths.owner - widths.estimate - widths.actual -
               widths.worst - widths.reserved - widths.state;
    widths.name = MAX(8, COLS >= 116 ? MIN(WIDEST_NAME, left / 2) : left);
    widths.share = MAX(0, left - widths.name);
    return widths;
}

void tasks_draw_titles(Pen *pen, const cJSON *status)
{
    Columns widths = columns_for(status);
    pen_line(pen);
    pen_left(pen, STYLE_HEADING, widths.name, "TASK");
    pen_left(pen, STYLE_HEADING, widths.at, "AT");
    pen_left(pen, STYLE_HEADING, widths.dsp, "DSP");
    pen_left(pen, STYLE_HEADING, widths.owner, "OWNER");
    pen_right(pen, STYLE_HEADING, widths.estimate, "ESTIMATE");
    pen_right(pen, STYLE_HEADING, widths.actual, "ACTUAL");
    pen_right(pen, STYLE_HEADING, widths.worst, "WORST");
    pen_right(pen, STYLE_HEADING, widths.reserved, "RESERVED");
    pen_left(pen, STYLE_HEADING, widths.state, " STATE");
    pen_left(pen, STYLE_HEADING, widths.share, "SHARE OF FRAME");
}

static void cost_draw(Pen *pen, Style style, int width, double ns)
{
    if (ns == 0)
        pen_right(pen, STYLE_FAINT, width, "-");
    else if (ns < 1e7)
        pen_right(pen, style, width, "%.*f %s", ns < 1e6, ns / 1e3, symbols.microseconds);
    else
        pen_right(pen, style, width, "%.0f ms", ns / 1e6);
}

/* Only real-time frames teach an actual cost. For timeshare, the last block stands in. */
static void costs_draw(const Listing *listing, Style style, const cJSON *task, const cJSON *costs)
{
    const Columns *widths = &listing->widths;
    bool is_timeshare = json_is(task, "list", "timeshare");
    double estimate_ns = json_number(costs, "estimate_ns", 0);
    double actual_ns = json_number(costs, is_timeshare ? "last_ns" : "actual_ns", 0);
    cost_draw(listing->pen, style, widths->estimate, estimate_ns);
    cost_draw(listing->pen, style, widths->actual, actual_ns);
    cost_draw(listing->pen, style, widths->worst, json_number(costs, "worst_ns", 0));
    cost_draw(listing->pen, style, widths->reserved, json_number(costs, "reserved_ns", 0));
}

static void fifo_draw(const Listing *listing, const cJSON *section, bool under_last)
{
    const Columns *widths = &listing->widths;
    Pen *pen = listing->pen;
    double size = json_number(section, "fifo_size", 0);
    if (size == 0 || !pen_line(pen))
        return;
    double fill = fmin(1, json_number(section, "fifo_depth", 0) / size);
    int width = widths->estimate + widths->actual + widths->worst + widths->reserved - 2;
    int filled = (int)round(fill * width);
    pen_print(pen, STYLE_FAINT, "%s%s", under_last ? "  " : symbols.trunk, symbols.last_branch);
    pen_left(pen, STYLE_PLAIN, widths->name - 2 * TREE_WIDTH, "%s", json_string(section, "name"));
    pen_left(pen, STYLE_FAINT, widths->at + widths->dsp + widths->owner, "FIFO");
    pen->column++;
    pen_repeat(pen, STYLE_ACCENT, symbols.filled, filled);
    pen_repeat(pen, STYLE_FAINT, symbols.free, width - filled);
    pen_print(pen, STYLE_PLAIN, "  %.0f%%", 100 * fill);
    if (size < 1e4)
        pen_print(pen, STYLE_FAINT, " of %.0f B", size);
    else
        pen_print(pen, STYLE_FAINT, " of %.0f KiB", size / 1024);
}

static void module_draw(const Listing *listing, const cJSON *task, const cJSON *module)
{
    const Columns *widths = &listing->widths;
    const cJSON *section = NULL;
    Pen *pen = listing->pen;
    if (pen_line(pen)) {
        pen_print(pen, STYLE_FAINT, "%s", module->next ? symbols.branch : symbols.last_branch);
        pen_left(pen, STYLE_PLAIN, widths->name - TREE_WIDTH, "%s", json_string(module, "id"));
        pen_left(pen, STYLE_FAINT, widths->at + widths->dsp + widths->owner, "%s",
                 json_string(module, "use"));
        costs_draw(listing, STYLE_PLAIN, task, module);
        if (json_is(task, "culprit", json_string(module, "id")))
            pen_print(pen, STYLE_WARNING, " stopped it");
    }
    cJSON_ArrayForEach (section, json_get(module, "section_list"))
        fifo_draw(listing, section, !module->next);
}

static const char *owner_name(const cJSON *status, const cJSON *task)
{
    const cJSON *client = NULL;
    cJSON_ArrayForEach (client, json_get(status, "clients"))
        if (json_number(client, "client", 0) == json_number(task, "client", 0))
            return json_string(client, "name");
    return json_true(task, "kept") ? "kept" : "installed";
}

static void state_draw(const Listing *listing, const cJSON *task)
{
    int width = listing->widths.state;
    double cuts = json_number(task, "cuts", 0);
    if (!json_is(task, "state", "active"))
        pen_left(listing->pen, STYLE_WARNING, width, " inactive");
    else if (cuts > 0)
        pen_left(listing->pen, STYLE_WARNING, width, " active, %.0f cut", cuts);
    else
        pen_left(listing->pen, STYLE_GOOD, width, " active");
}

static void share_draw(const Listing *listing, const cJSON *task)
{
    bool runs = json_is(task, "state", "active") && !json_true(listing->status, "idle");
    Budget budget = {.frame = frame_ns(listing->status),
                     .used = runs ? json_number(task, "actual_ns", 0) : 0,
                     .reserved = json_number(task, "reserved_ns", 0)};
    if (budget.reserved == 0 || listing->widths.share == 0)
        return;
    pen_right(listing->pen, STYLE_PLAIN, PERCENT_WIDTH, "%.1f%%",
              100 * budget.reserved / budget.frame);
    budget_draw(listing->pen, budget, listing->widths.share - PERCENT_WIDTH);
}

static void task_draw(const Listing *listing, const cJSON *task)
{
    const Columns *widths = &listing->widths;
    const char *point = json_string(task, "at");
    const char *reason = json_string(task, "reason_text");
    Pen *pen = listing->pen;
    if (pen_line(pen)) {
        pen_left(pen, STYLE_STRONG, widths->name, "%s", json_string(task, "name"));
        pen_left(pen, STYLE_PLAIN, widths->at, "%s", *point ? point : json_string(task, "list"));
        pen_left(pen, STYLE_PLAIN, widths->dsp, "%s", parts_name_dsps(task).text);
        pen_left(pen, STYLE_PLAIN, widths->owner, "%s", owner_name(listing->status, task));
        costs_draw(listing, STYLE_STRONG, task, task);
        state_draw(listing, task);
        share_draw(listing, task);
    }
    if (*reason) {
        pen_line(pen);
        pen_print(pen, STYLE_WARNING, "! ");
        pen_wrap(pen, STYLE_WARNING, reason);
    }
}

void tasks_draw(Pen *pen, const cJSON *status, bool with_modules)
{
    Listing listing = {pen, status, columns_for(status)};
    const cJSON *task = NULL;
    const cJSON *module = NULL;
    int lines_before = pen->lines;
    cJSON_ArrayForEach (task, json_get(status, "tasks")) {
        if (json_true(task, "standard") || listener_is_named_in(task))
            continue;
        task_draw(&listing, task);
        if (!with_modules)
            continue;
        cJSON_ArrayForEach (module, json_get(task, "module_list"))
            module_draw(&listing, task, module);
    }
    if (pen->lines == lines_before) {
        pen_line(pen);
        pen_print(pen, STYLE_FAINT, "No tasks. `rtm install` and `rtm play` add some.");
    }
}
