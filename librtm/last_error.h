/* The calling thread's last error, as DSPGetLastError gives it. */
#pragma once

#include <wire/problem.h>

Problem *error_last(void);

/* Describes a new error, and returns `error`. The arguments may point into the
 * last one, and the format may use %m. */
__attribute__((format(printf, 2, 3))) DSPError error_set(DSPError error, const char *format, ...);

static inline DSPError error_no_memory(void)
{
    problem_no_memory(error_last());
    return kdspNotEnoughMemory;
}

/* For a NULL that was given as the argument `name`. */
static inline DSPError error_missing(const char *name)
{
    error_set(kdspBadArgument, "the argument '%s' is NULL", name);
    return kdspBadArgument;
}
