#include "last_error.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local Problem last;

Problem *error_last(void)
{
    return &last;
}

DSPError error_set(DSPError error, const char *format, ...)
{
    char text[sizeof last.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    problem_set(&last, (int)error, "%s", text);
    return error;
}

const char *DSPGetLastError(void)
{
    return last.text;
}

const char *DSPGetLastErrorCause(void)
{
    return last.text + last.cause;
}

const char *DSPGetLastErrorModule(void)
{
    return last.module;
}

const char *DSPGetLastErrorParameter(void)
{
    return last.parameter;
}

const char *DSPGetLastErrorPath(void)
{
    return last.is_in_text ? last.path : NULL;
}

int DSPGetLastErrorWire(void)
{
    return (int)last.wire - 1;
}
