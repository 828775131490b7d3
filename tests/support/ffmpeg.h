/* Running the ffmpeg program, to make sound files and to read them independently. */
#pragma once

#include "harness.h"

#include <stdarg.h>
#include <stdio.h>

#define FFMPEG "ffmpeg -nostdin -y -v error "

/* A line for sh, where "$0" is rtm. It must succeed. The result lasts until the next program. */
__attribute__((format(printf, 1, 2))) static inline const Process *shell_run(const char *format,
                                                                             ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    return expect_exit(0, SHELL_ARGV(line));
}
