#include "allocation.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void *memory_require(void *memory)
{
    if (memory)
        return memory;
    fputs("rtm: out of memory\n", stderr);
    exit(EXIT_FAILURE);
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
