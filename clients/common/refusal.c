#include "refusal.h"

#include <stdarg.h>
#include <stdio.h>

void refusal_write(Refusal *refusal, const char *format, ...)
{
    Refusal written = {0}; /* an argument may be the old text */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(written.text, sizeof written.text, format, arguments);
    va_end(arguments);
    *refusal = written;
}

bool refusal_locate(Refusal *refusal, const char *place)
{
    if (!refusal->failure)
        refusal_write(refusal, "%.1000s: %s", place, refusal->text);
    return false;
}

bool refusal_locate_part(Refusal *refusal, const char *name)
{
    refusal_write(refusal, "%.200s%s%s", name, refusal->has_path ? "." : ": ", refusal->text);
    refusal->has_path = true;
    return false;
}

bool refusal_check_call(Refusal *refusal, DSPError error)
{
    if (!error)
        return true;
    refusal_write(refusal, "%s", DSPGetLastError());
    if (error != kdspBadParameter)
        refusal->failure = error;
    return false;
}

Status refusal_report(const Refusal *refusal)
{
    if (refusal->failure)
        return report_call(refusal->failure);
    return report_error(STATUS_BAD_INPUT, "%s", refusal->text);
}
