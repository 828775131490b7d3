#include "warning.h"

#include <stdarg.h>
#include <stdio.h>

void warning_give(WarningListener listener, const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (listener.hear)
        listener.hear(listener.context, text);
}
