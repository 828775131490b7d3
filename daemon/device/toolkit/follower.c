#include "follower.h"

#include <math.h>

static double frame_seconds(const Adapter *adapter)
{
    return (double)adapter->frame / adapter->own.rate;
}

Follower follower_for(const Adapter *adapter, double period, double unrest)
{
    double filter = (double)adapter->delay / adapter->own.rate;
    return (Follower){.cushion = period + filter + 2 * unrest,
                      .slack = unrest,
                      .servo = {.tolerance = unrest / 2}};
}

static void steer(Follower *follower, Adapter *adapter, double excess)
{
    Servo *servo = &follower->servo;
    double ppm = servo_steer(servo, excess, frame_seconds(adapter));
    follower->dormant &= fabs(servo->recent) < follower->slack;
    if (follower->dormant)
        servo->drift = 0;
    else
        resampler_steer(adapter->resampler, ppm);
}

bool follower_admits(Follower *follower, Adapter *adapter, Reading reading, size_t *surplus)
{
    double rate = adapter->device.rate;
    double ahead = (double)reading.waiting + resampler_lead(adapter->resampler);
    double excess = ahead / rate + reading.age - reading.lateness - follower->cushion;
    *surplus = 0;
    if (follower->takes_over) {
        follower->takes_over = false;
        follower->locked = true;
        follower->shortfall = -excess;
    }
    if (reading.waiting < adapter->due || (!follower->locked && excess < 0)) {
        follower->locked = false;
        return false;
    }
    if (follower->locked) {
        steer(follower, adapter, excess + follower->shortfall);
        return true;
    }
    follower->shortfall = 0;
    *surplus = (size_t)fmin(excess * rate, (double)(reading.waiting - adapter->due));
    servo_restart(&follower->servo);
    follower->locked = true;
    return true;
}
