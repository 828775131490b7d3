/* A control value that moves to each new target in 20 ms, with no click and no overshoot.
 *
 * It follows a straight line, which can turn towards a new target at any sample. Two one-pole
 * filters round off the corners, and have settled to a part in 10^8 when the ramp ends. */
#pragma once

#include <stddef.h>

#define RAMP_SECONDS 0.020
#define RAMP_LINE_SECONDS 0.012
#define RAMP_CORNER_SECONDS 0.0004

typedef struct Ramp {
    double target;
    double slope, rounding;
    double line, rounded, value;
    size_t left;     /* samples until `value` is `target` */
    size_t settling; /* how many of those come after the line has arrived */
} Ramp;

static inline void ramp_jump(Ramp *ramp, double target)
{
    *ramp = (Ramp){.target = target, .line = target, .rounded = target, .value = target};
}

/* Does nothing if that is the target already, so it can be called in every frame. */
static inline void ramp_aim(Ramp *ramp, double target, double rate)
{
    if (target == ramp->target)
        return;
    size_t line_length = (size_t)(RAMP_LINE_SECONDS * rate) + 1;
    ramp->target = target;
    ramp->slope = (target - ramp->line) / (double)line_length;
    ramp->rounding = 1 / (RAMP_CORNER_SECONDS * rate + 0.5);
    ramp->left = (size_t)(RAMP_SECONDS * rate);
    ramp->settling = ramp->left - line_length;
}

static inline double ramp_next(Ramp *ramp)
{
    if (ramp->left <= 1) {
        ramp_jump(ramp, ramp->target);
        return ramp->value;
    }
    double keep = 1 - ramp->rounding;
    ramp->left--;
    ramp->line = ramp->left > ramp->settling ? ramp->line + ramp->slope : ramp->target;
    ramp->rounded = keep * ramp->rounded + ramp->rounding * ramp->line;
    ramp->value = keep * ramp->value + ramp->rounding * ramp->rounded;
    return ramp->value;
}
