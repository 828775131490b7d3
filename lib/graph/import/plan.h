/* What an export asks for, in the terms of our modules. Every step is linear and keeps to its own
 * channels, so their order does not matter. */
#pragma once

#include <json/source.h>

#define ALL_CHANNELS UINT64_MAX

enum {
    PLAN_MAX_BANDS = 4096,
    PLAN_MAX_MODULES = 32, /* steps that are not bands */
    RAW_TERMS = 3,
};

/* One of `eq`'s bands. A number that is NAN is not printed. */
typedef struct Band {
    const char *type;
    double freq, q, octaves, slope, db;
    size_t terms; /* in each of b and a */
    double b[RAW_TERMS], a[RAW_TERMS];
} Band;

typedef struct Point {
    double freq, db;
} Point;

typedef enum StepKind {
    STEP_BAND,
    STEP_CURVE,
    STEP_DELAY,
    STEP_RESPONSE,
    STEP_KINDS,
} StepKind;

typedef struct Step {
    StepKind kind;
    uint64_t channels; /* a bit for each */
    char *origin;      /* FILE:LINE */
    Band band;
    struct {
        Point *points;
        size_t count;
    } curve;
    struct {
        const char *unit;
        double length;
    } delay;
    char *response; /* an absolute path */
} Step;

typedef struct Plan {
    double preamp_db;
    Step *steps; /* with room for as many as there may be */
    size_t count, band_count;
} Plan;

Band band_of_type(const char *type);

/* Replaces the source's text by a task file that people can read and edit, and gives it origins.
 * Needs the C locale. False if memory ran out. */
bool plan_print(const Plan *plan, Source *source);

void plan_free(Plan *plan);
