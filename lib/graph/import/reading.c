#include "reading.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_WARNINGS = 100,
    CAUSE_SIZE = 1024,
};

bool reading_fail(const Reading *reading, const char *format, ...)
{
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    Problem *problem = reading->import->problem;
    problem_set(problem, kdspBadTaskFile, "%s", cause);
    return problem_locate(problem, "%s:%zu", reading->name, reading->line);
}

void reading_warn(const Reading *reading, const char *format, ...)
{
    Import *import = reading->import;
    if (import->warning_count++ > MAX_WARNINGS)
        return;
    /* A file's name must not break the line. */
    for (const char *at = reading->name; *at; at++)
        fputc(*at == '\n' ? ' ' : *at, import->warnings);
    fprintf(import->warnings, ":%zu: ", reading->line);

    va_list arguments;
    va_start(arguments, format);
    if (import->warning_count > MAX_WARNINGS)
        fputs("there are more warnings from here on; mend those above to see them",
              import->warnings);
    else
        vfprintf(import->warnings, format, arguments);
    va_end(arguments);
    fputc('\n', import->warnings);
}

bool reading_expected(const Reading *reading, Cursor cursor, const char *wanted)
{
    cursor.at += strspn(cursor.at, SPACES);
    if (!*cursor.at)
        return reading_fail(reading, "expected %s, but found nothing", wanted);
    size_t length = strcspn(cursor.at, SPACES);
    return reading_fail(reading, "expected %s, but found \"%.*s\"", wanted,
                        (int)(length < sizeof(Word) ? length : sizeof(Word)), cursor.at);
}

bool reading_number(const Reading *reading, Cursor *cursor, const char *what, Number *number)
{
    if (cursor_number(cursor, number))
        return true;
    char wanted[64];
    snprintf(wanted, sizeof wanted, "a number for %s", what);
    return reading_expected(reading, *cursor, wanted);
}

bool reading_end(const Reading *reading, Cursor cursor)
{
    return cursor_is_done(cursor) || reading_expected(reading, cursor, "the end of the line");
}

bool reading_check(const Reading *reading, Range range, double value)
{
    if (value >= range.least && value <= range.most)
        return true;
    return reading_fail(reading, "%s: %.10g is out of range; use %.10g to %.10g%s", range.name,
                        value, range.least, range.most, range.unit);
}

bool reading_path(const Reading *reading, char **path)
{
    const char *colon = strchr(reading->lines.written, ':');
    const char *name = colon ? colon + 1 + strspn(colon + 1, SPACES "\"") : "";
    size_t length = strlen(name);
    while (length > 0 && strchr(SPACES "\"", name[length - 1]))
        length--;
    if (length == 0)
        return reading_expected(reading, (Cursor){""}, "a file's name");
    if (isalpha((unsigned char)name[0]) && name[1] == ':')
        return reading_fail(reading,
                            "%.*s is on a Windows drive; copy the file beside this one, and give "
                            "its name alone",
                            (int)length, name);

    const char *folder = *name == '/' ? "" : reading->folder;
    if (asprintf(path, "%s%s%.*s", folder, *name == '/' ? "" : "/", (int)length, name) < 0) {
        *path = NULL;
        return problem_no_memory(reading->import->problem);
    }
    for (char *at = *path + strlen(folder); (at = strchr(at, '\\'));)
        *at = '/';
    return true;
}

static bool room_check(const Reading *reading, StepKind kind)
{
    const Plan *plan = &reading->import->plan;
    if (kind == STEP_BAND && plan->band_count == PLAN_MAX_BANDS)
        return reading_fail(reading, "an export may have %d filters at most", PLAN_MAX_BANDS);
    if (kind != STEP_BAND && plan->count - plan->band_count == PLAN_MAX_MODULES)
        return reading_fail(reading,
                            "an export may have %d GraphicEQ, Delay and Convolution lines at most",
                            PLAN_MAX_MODULES);
    return true;
}

Step *reading_add(const Reading *reading, Step step)
{
    Plan *plan = &reading->import->plan;
    if (!room_check(reading, step.kind))
        return NULL;
    if (asprintf(&step.origin, "%s:%zu", reading->name, reading->line) < 0) {
        problem_no_memory(reading->import->problem);
        return NULL;
    }
    step.channels = reading->channels;
    plan->band_count += step.kind == STEP_BAND;
    plan->steps[plan->count] = step;
    return &plan->steps[plan->count++];
}
