#include "allocation.h"

#include "common/terminal/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void *memory_require(void *memory)
{
    if (!memory)
        exit(report_error(STATUS_FAILED, "out of memory"));
    return memory;
}

char *string_new(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return memory_require(length < 0 ? NULL : text);
}
