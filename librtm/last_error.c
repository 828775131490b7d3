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

const char *DSPErrorString(DSPError error)
{
#define ERROR_TEXT(SYMBOL, NUMBER, TEXT) [NUMBER] = (TEXT),
    static const char *const texts[] = {DSP_ERRORS(ERROR_TEXT)};
    return (size_t)error < sizeof texts / sizeof *texts ? texts[error] : "an unknown error";
}

const char *DSPStopReasonString(DSPStopReason reason)
{
#define REASON_TEXT(SYMBOL, NUMBER, NAME, TEXT) [NUMBER] = (TEXT),
    static const char *const texts[] = {DSP_STOP_REASONS(REASON_TEXT)};
    return (size_t)reason < sizeof texts / sizeof *texts ? texts[reason] : "an unknown reason";
}
