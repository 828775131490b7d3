/* Values that move smoothly to what a design asks for. */
#pragma once

#include <rtm/module.h>
#include <signal/kernels/ramp.h>

#include <math.h>

/* [run] Once in each frame. After a restart there is nothing to ramp from. */
static inline void control_follow(Ramp *ramp, double target, const DSPFrame *frame)
{
    if (frame->restart)
        ramp_jump(ramp, target);
    ramp_aim(ramp, target, frame->rate);
}

/* [run] Gives the next `count` values. */
static inline void control_draw(Ramp *ramp, float *values, size_t count)
{
    Ramp own = *ramp; /* a copy can stay in registers */
    size_t i = 0;
    for (; i < count && own.left > 0; i++)
        values[i] = (float)ramp_next(&own);
    for (; i < count; i++)
        values[i] = (float)own.target;
    *ramp = own;
}

/* The share of the remaining way that a one-pole filter goes in one sample. */
static inline double control_pace(double time_constant_ms, double rate)
{
    return -expm1(-1000 / (time_constant_ms * rate));
}
