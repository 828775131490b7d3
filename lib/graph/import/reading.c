#include "reading.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_WARNINGS = 100,
    CAUSE_SIZE = 1024,
};

DSPError reading_fail(const Reading *reading, const char *format, ...)
{
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    Problem *problem = reading->import->source->problem;
    problem_set(problem, kdspBadTaskFile, "%s", cause);
    problem_locate(problem, "%s:%zu", reading->name, reading->line);
    return kdspBadTaskFile;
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

DSPError reading_expected(const Reading *reading, Cursor cursor, const char *wanted)
{
    cursor.at += strspn(cursor.at, SPACES);
    if (!*cursor.at)
        return reading_fail(reading, "expected %s, but found nothing", wanted);
    size_t length = strcspn(cursor.at, SPACES);
    return reading_fail(reading, "expected %s, but found \"%.*s\"", wanted,
                        (int)(length < sizeof(Word) ? length : sizeof(Word)), cursor.at);
}

DSPError reading_number(const Reading *reading, Cursor *cursor, const char *what, Number *number)
{
    if (cursor_number(cursor, number))
        return kdspNoError;
    char wanted[64];
    snprintf(wanted, sizeof wanted, "a number for %s", what);
    return reading_expected(reading, *cursor, wanted);
}

DSPError reading_end(const Reading *reading, Cursor cursor)
{
    return cursor_is_done(cursor) ? kdspNoError
                                  : reading_expected(reading, cursor, "the end of the line");
}

DSPError reading_check(const Reading *reading, Range range, double value)
{
    if (value >= range.least && value <= range.most)
        return kdspNoError;
    return reading_fail(reading, "%s: %.10g is out of range; use %.10g to %.10g%s", range.name,
                        value, range.least, range.most, range.unit);
}

DSPError reading_path(const Reading *reading, char **path)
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
        return kdspNotEnoughMemory;
    }
    for (char *at = *path + strlen(folder); (at = strchr(at, '\\'));)
        *at = '/';
    return kdspNoError;
}

static DSPError room_check(const Reading *reading, StepKind kind)
{
    const Plan *plan = &reading->import->plan;
    if (kind == STEP_BAND && plan->band_count == PLAN_MAX_BANDS)
        return reading_fail(reading, "an export may have %d filters at most", PLAN_MAX_BANDS);
    if (kind != STEP_BAND && plan->count - plan->band_count == PLAN_MAX_MODULES)
        return reading_fail(reading,
                            "an export may have %d GraphicEQ, Delay and Convolution lines at most",
                            PLAN_MAX_MODULES);
    return kdspNoError;
}

DSPError reading_add(const Reading *reading, StepKind kind, Step **step)
{
    DSPError error = room_check(reading, kind);
    if (error)
        return error;
    char *origin = NULL;
    *step = plan_append(&reading->import->plan, kind);
    if (!*step || asprintf(&origin, "%s:%zu", reading->name, reading->line) < 0)
        return kdspNotEnoughMemory;
    (*step)->channels = reading->channels;
    (*step)->origin = origin;
    return kdspNoError;
}

DSPError reading_add_band(const Reading *reading, Band band)
{
    Step *step = NULL;
    DSPError error = reading_add(reading, STEP_BAND, &step);
    if (!error)
        step->band = band;
    return error;
}
