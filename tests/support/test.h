/* cmocka, with the headers that it expects to follow. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <stdlib.h>
#include <string.h>

/* fail_msg, in a form that compilers and analysers know not to return. */
#define fail_test(...)         \
    do {                       \
        fail_msg(__VA_ARGS__); \
        abort();               \
    } while (0)

#define assert_contains(TEXT, PART)                                   \
    do {                                                              \
        const char *whole_ = (TEXT);                                  \
        const char *part_ = (PART);                                   \
        if (!strstr(whole_, part_))                                   \
            fail_test("\"%s\" does not occur in: %s", part_, whole_); \
    } while (0)
