/* cmocka, and what the tests in this folder add to it. */
#pragma once

#include "reference.h"

#include <signal/kernels/kernels.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* A NaN is below nothing. */
#define assert_below(value, limit)                                                 \
    do {                                                                           \
        double measured = (value);                                                 \
        if (!(measured < (limit)))                                                 \
            fail_msg("%s is %g, not below %g", #value, measured, (double)(limit)); \
    } while (0)

/* Runs the tests once for each instruction set of this CPU. Their state is its Kernels. */
static inline int run_on_every_isa(struct CMUnitTest *tests, size_t count)
{
    int failures = 0;
    for (size_t i = 0; kernels_supported(i); i++) {
        const Kernels *kernels = kernels_supported(i);
        setenv("RTM_ISA", kernels->isa, 1);
        for (size_t t = 0; t < count; t++)
            tests[t].initial_state = (void *)kernels;
        print_message("RTM_ISA=%s\n", kernels->isa);
        failures += _cmocka_run_group_tests(kernels->isa, tests, count, NULL, NULL);
    }
    return failures != 0;
}
