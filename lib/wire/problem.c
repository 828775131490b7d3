#include "problem.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool problem_set(Problem *problem, int code, const char *format, ...)
{
    Problem fresh = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *problem = fresh;
    return false;
}

bool problem_no_memory(Problem *problem)
{
    return problem_set(problem, kdspNotEnoughMemory, "%s is out of memory",
                       program_invocation_short_name);
}

bool problem_locate(Problem *problem, const char *format, ...)
{
    char place[sizeof problem->text / 2];
    char text[sizeof problem->text + sizeof place + 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);

    snprintf(text, sizeof text, "%s: %s", place, problem->text);
    text[sizeof problem->text - 1] = '\0';
    memcpy(problem->text, text, sizeof problem->text);
    problem->cause = strnlen(text, problem->cause + strlen(place) + 2);
    return false;
}

bool problem_in_module(Problem *problem, const char *id)
{
    snprintf(problem->module, sizeof problem->module, "%s", id);
    return problem_locate(problem, "%s", id);
}

bool problem_in_parameter(Problem *problem, const char *path)
{
    snprintf(problem->parameter, sizeof problem->parameter, "%s", path);
    return problem_locate(problem, "%s", path);
}
