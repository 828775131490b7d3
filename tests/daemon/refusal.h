#pragma once

#include "support/harness.h"

/* The command runs rtmd, which must exit with `status` after one line that holds `part`. */
static inline void rtmd_fails(int status, const char *part, const char *const argv[])
{
    const char *said = expect_exit(status, argv)->err.text;
    assert_contains(said, part);
    assert_string_equal(strchrnul(said, '\n'), "\n");
}
