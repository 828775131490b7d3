#include "schedule.h"

#include "base/task_argument.h"
#include "common/text_file.h"
#include "common/tuning/quantity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"
#define MOST_SECONDS 1e9
/* In samples. A time such as 0.1 s must not miss its frame because a double cannot hold it. */
#define TIME_SLACK 1e-4

enum {
    MOST_CHANGES = 1000000,
};

/* ---- Reading ---- */

/* Gives what follows the time. */
static const char *time_read(const char *text, double *seconds, Problem *problem)
{
    const char *colon = strchr(text, ':');
    if (!colon || !colon[1]) {
        refuse(problem, "a change is TIME:ID.PARAM=VALUE or TIME:TASK, as in 1.5:pre.db=-6");
        return NULL;
    }
    char *time = string_new("%.*s", (int)(colon - text), text);
    bool valid = quantity_read(time, "s", seconds, problem) &&
                 ((*seconds >= 0 && *seconds <= MOST_SECONDS) ||
                  refuse(problem, "the time must be from 0 to %.0f s", MOST_SECONDS));
    free(time);
    return valid ? colon + 1 + strspn(colon + 1, BLANKS) : NULL;
}

static Change *change_append(Schedule *schedule, Change change)
{
    if (schedule->count == schedule->room) {
        schedule->room = 2 * schedule->room + 1;
        schedule->changes =
            memory_require(reallocarray(schedule->changes, schedule->room, sizeof(Change)));
    }
    change.order = schedule->count++;
    schedule->changes[change.order] = change;
    return &schedule->changes[change.order];
}

/* Takes `place` over. */
static Status change_add(Schedule *schedule, const char *text, bool replaces, const char *origin,
                         char *place)
{
    Problem problem;
    Change *change = change_append(schedule, (Change){.place = place, .origin = origin});
    if (schedule->count > MOST_CHANGES)
        return report_error(STATUS_BAD_INPUT, "%s: the limit is %d changes", place, MOST_CHANGES);
    const char *rest = time_read(text, &change->seconds, &problem);
    if (!rest)
        return report_error(STATUS_BAD_INPUT, "%s: %s", place, problem.text);
    if (!replaces) {
        change->assignment = string_new("%s", rest);
        return STATUS_DONE;
    }
    char *path = text_file_resolve(origin, rest);
    Status status = task_argument_read(path, &change->replacement);
    free(path);
    return status;
}

Status schedule_add_set(Schedule *schedule, const char *text)
{
    return change_add(schedule, text, false, "", string_new("--set %.60s", text));
}

Status schedule_add_replacement(Schedule *schedule, const char *text)
{
    return change_add(schedule, text, true, "", string_new("--replace %.200s", text));
}

static bool option_skip(const char **line, const char *option)
{
    size_t length = strlen(option);
    bool found = strcspn(*line, BLANKS) == length && strncmp(*line, option, length) == 0;
    *line += found ? length : 0;
    return found;
}

static Status line_add(Schedule *schedule, char *text, const char *path, size_t number)
{
    for (size_t length = strlen(text); length > 0 && strchr(BLANKS, text[length - 1]);)
        text[--length] = '\0';
    const char *line = text + strspn(text, BLANKS);
    if (!*line || *line == '#')
        return STATUS_DONE;
    bool replaces =
        option_skip(&line, "--replace") || (!option_skip(&line, "--set") && !strchr(line, '='));
    return change_add(schedule, line, replaces, path, string_new("%s:%zu", path, number));
}

Status schedule_add_file(Schedule *schedule, const char *path)
{
    Problem problem;
    char *text = text_file_read(path, &problem);
    Status status = report_unless(text, &problem);
    char *rest = text;
    for (size_t number = 1; !status && rest; number++)
        status = line_add(schedule, strsep(&rest, "\n"), path, number);
    free(text);
    return status;
}

/* ---- Order ---- */

static int changes_compare(const void *first, const void *second)
{
    const Change *a = first;
    const Change *b = second;
    if (a->seconds != b->seconds)
        return a->seconds < b->seconds ? -1 : 1;
    if (!a->replacement != !b->replacement)
        return a->replacement ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

Status schedule_sort(Schedule *schedule)
{
    Change *changes = schedule->changes;
    if (changes)
        qsort(changes, schedule->count, sizeof *changes, changes_compare);
    for (size_t i = 1; changes && i < schedule->count; i++)
        if (changes[i].replacement && changes[i].seconds == changes[i - 1].seconds)
            return report_error(STATUS_BAD_INPUT, "%s: %s replaces the task at the same time",
                                changes[i].place, changes[i - 1].place);
    return STATUS_DONE;
}

bool schedule_has_replacement(const Schedule *schedule)
{
    for (size_t i = 0; i < schedule->count; i++)
        if (schedule->changes[i].replacement)
            return true;
    return false;
}

uint64_t schedule_next_frame(const Schedule *schedule, uint32_t rate, uint32_t frame)
{
    if (schedule->next == schedule->count)
        return UINT64_MAX;
    double samples = schedule->changes[schedule->next].seconds * rate;
    return (uint64_t)ceil(fmax(samples - TIME_SLACK, 0) / frame);
}

size_t schedule_take(Schedule *schedule, const Change **changes)
{
    size_t first = schedule->next;
    *changes = &schedule->changes[first];
    while (schedule->next < schedule->count &&
           schedule->changes[schedule->next].seconds == (*changes)->seconds)
        schedule->next++;
    return schedule->next - first;
}

void schedule_warn_of_rest(const Schedule *schedule)
{
    size_t rest = schedule->count - schedule->next;
    if (rest > 0)
        report_warning("%s: the sound ends before this change%s",
                       schedule->changes[schedule->next].place,
                       rest > 1 ? ", and those that follow it" : "");
}

void schedule_free(Schedule *schedule)
{
    for (size_t i = 0; i < schedule->count; i++) {
        free(schedule->changes[i].place);
        free(schedule->changes[i].assignment);
        DSPDisposeTaskFile(schedule->changes[i].replacement);
    }
    free(schedule->changes);
}
