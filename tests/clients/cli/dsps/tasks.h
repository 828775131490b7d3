/* Task files that claim a share of a DSP at the default gear, and cost next to nothing. */
#pragma once

#include "support/harness.h"

/* As harness_setup, and adds these, which all leave the sound as it is:
 *
 *     most.json    a gain, `a`, that takes 60% of a DSP
 *     wide.json    a gain, `a`, that takes 130%, and can be split by channels
 *     long.json    two mixers, `a` and `b`, that take 65% each, and can only be pipelined
 *     halves.json  a gain, `a`, that takes 25%, and asks for two DSPs
 */
int tasks_setup(void **state);
#define dsps_test(TEST) cmocka_unit_test_setup_teardown(TEST, tasks_setup, harness_teardown)
