/* An import in progress, and what it says about the present line. A call that fails returns false,
 * with the problem described. */
#pragma once

#include "import.h"
#include "plan.h"
#include "text.h"

#include <stdio.h>

/* What an export shares with the files that it includes. */
typedef struct Import {
    Problem *problem;
    Plan plan;
    IncludeLoader *load;
    FILE *warnings;
    size_t warning_count;
    size_t files, bytes, lines;
    bool names_a_device;
} Import;

/* One file. */
typedef struct Reading {
    Import *import;
    const struct Reading *outer; /* the file that includes it, or NULL */
    const char *name, *folder, *identity;
    Lines lines;
    size_t line;
    uint64_t channels; /* those that the last Channel chose */
} Reading;

/* The values that a module takes for one parameter. */
typedef struct Range {
    const char *name;
    double least, most;
    const char *unit; /* with a space before it, or "" */
} Range;

/* Both start with "FILE:LINE: ". */
__attribute__((format(printf, 2, 3))) bool reading_fail(const Reading *reading, const char *format,
                                                        ...);
__attribute__((format(printf, 2, 3))) void reading_warn(const Reading *reading, const char *format,
                                                        ...);

/* Fails, and says what stands at the cursor in place of `wanted`. */
bool reading_expected(const Reading *reading, Cursor cursor, const char *wanted);

/* Each fails unless it finds what it is named for. `what` is the number's name. */
bool reading_number(const Reading *reading, Cursor *cursor, const char *what, Number *number);
bool reading_end(const Reading *reading, Cursor cursor);

bool reading_check(const Reading *reading, Range range, double value);

/* The file that the present line names after its colon, as an absolute path to be freed. */
bool reading_path(const Reading *reading, char **path);

/* Adds the step, for the chosen channels. The plan frees what the caller then gives it to hold. */
Step *reading_add(const Reading *reading, Step step);
