#include "problem.h"

#include <stdarg.h>
#include <stdio.h>

bool problem_set(Problem *problem, int code, const char *format, ...)
{
    *problem = (Problem){.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->text, sizeof problem->text, format, arguments);
    va_end(arguments);
    return false;
}

bool problem_locate(Problem *problem, const char *format, ...)
{
    char place[320];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);

    Problem before = *problem;
    snprintf(problem->text, sizeof problem->text, "%s: %.700s", place, before.text);
    return false;
}

bool problem_no_memory(Problem *problem)
{
    return problem_set(problem, kdspNotEnoughMemory, "rtmd is out of memory");
}
