/* Frequency responses from analogue prototypes and the bilinear transform, and tasks to match. */
#pragma once

#include <complex.h>

/* Pieces of task files, whose arguments are JSON written as it stands. */
#define JSON(...) #__VA_ARGS__
#define CHAIN(...) "{\"modules\": [" #__VA_ARGS__ "]}"

/* A loop that feeds its output back through a gain. */
#define LOOP(DB)                                                                              \
    "{\"modules\": [{\"use\": \"pass\"}, {\"use\": \"gain\", \"set\": {\"db\": " #DB "}}], "  \
    "\"wires\": [[\"in\", \"pass\"], [\"pass\", \"gain\"], [\"gain\", \"pass\"], [\"pass\", " \
    "\"out\"]]}"

double complex formula_peak(double hz, double rate, double centre, double q, double db);

/* Linkwitz-Riley, of the fourth order. */
double complex formula_low_way(double hz, double rate, double corner);
double complex formula_high_way(double hz, double rate, double corner);

double complex formula_delay(double hz, double rate, double samples);

double formula_db(double complex response);

#define assert_near(ACTUAL, EXPECTED, TOLERANCE)                                \
    do {                                                                        \
        double actual_ = (ACTUAL);                                              \
        double expected_ = (EXPECTED);                                          \
        if (!(fabs(actual_ - expected_) <= (TOLERANCE)))                        \
            fail_test("%s is %.6f, and not %.6f", #ACTUAL, actual_, expected_); \
    } while (0)
