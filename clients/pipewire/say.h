#pragma once

/* One line on stderr, with a space for each control character. */
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);
