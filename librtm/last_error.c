#include "last_error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local LastError last;

DSPError error_set(DSPError error, const char *format, ...)
{
    char text[sizeof last.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(last.text, text, strlen(text) + 1);
    last.parameter[0] = '\0';
    return error;
}

void error_set_parameter(const char *path)
{
    snprintf(last.parameter, sizeof last.parameter, "%s", path);
}

LastError error_save(void)
{
    return last;
}

void error_restore(const LastError *saved)
{
    last = *saved;
}

const char *DSPGetLastError(void)
{
    return last.text;
}

const char *DSPGetLastErrorParameter(void)
{
    return last.parameter;
}
