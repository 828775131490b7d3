#include "follower.h"

#include <math.h>

static double frame_seconds(const Adapter *adapter)
{
    return (double)adapter->frame / adapter->own.rate;
}

Follower follower_for(const Adapter *adapter, double period, double unrest)
{
    double filter = (double)adapter->delay / adapter->own.rate;
    return (Follower){.cushion = period + filter + 2 * unrest, .servo = {.tolerance = unrest / 2}};
}

bool follower_admits(Follower *follower, Adapter *adapter, Reading reading, size_t *surplus)
{
    double rate = adapter->device.rate;
    double ahead = (double)reading.waiting + resampler_lead(adapter->resampler);
    double excess = ahead / rate + reading.age - reading.lateness - follower->cushion;
    *surplus = 0;
    if (reading.waiting < adapter->due || (!follower->locked && excess < 0)) {
        follower->locked = false;
        return false;
    }
    if (follower->locked) {
        resampler_steer(adapter->resampler,
                        servo_steer(&follower->servo, excess, frame_seconds(adapter)));
        return true;
    }
    *surplus = (size_t)fmin(excess * rate, (double)(reading.waiting - adapter->due));
    servo_restart(&follower->servo);
    follower->locked = true;
    return true;
}
