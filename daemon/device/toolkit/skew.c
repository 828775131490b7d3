#include "skew.h"

#include <math.h>

bool skew_notices(Skew *skew, double round_trip, double interval)
{
    skew->least = skew->window_elapsed > 0 ? fmin(skew->least, round_trip) : round_trip;
    skew->window_elapsed += interval;
    if (skew->window_elapsed < skew->window)
        return false;
    if (skew->elapsed == 0)
        skew->first = skew->least;
    else
        skew->drift = (skew->least - skew->first) / skew->elapsed;
    skew->elapsed += skew->window_elapsed;
    skew->window_elapsed = 0;
    return fabs(skew->least - skew->first) > SKEW_TOLERANCE;
}
