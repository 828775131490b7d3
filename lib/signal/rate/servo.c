#include "servo.h"

#include <math.h>

/* The loop's natural frequency, in radians a second, falls with its age as that of a least-squares
 * fit would. At its narrowest it follows a crystal that warms by 1 ppm a minute to within 0.2 ms.
 */
static const double widest = 1, narrowest = 0.01, narrowing = 4;
static const double damping = 0.8;
static const double filter_ratio = 8; /* of the two smoothing filters' corner to that frequency */

static double clamp(double value, double most)
{
    return fmax(-most, fmin(most, value));
}

static void approach(double *value, double target, double share)
{
    *value += (target - *value) * fmin(1, share);
}

double servo_steer(Servo *servo, double excess, double interval)
{
    const double most = SERVO_MOST_PPM * 1e-6;
    /* One reading across a stall can be far out. */
    excess = servo->recent + clamp(excess - servo->recent, 4 * servo->tolerance);
    approach(&servo->recent, excess, interval);
    if (fabs(servo->recent) > servo->tolerance)
        approach(&servo->age, 0, 4 * interval);
    else
        servo->age += interval;

    double frequency = fmax(narrowest, narrowing / (servo->age + narrowing / widest));
    approach(&servo->smoothed[0], excess, filter_ratio * frequency * interval);
    approach(&servo->smoothed[1], servo->smoothed[0], filter_ratio * frequency * interval);
    double error = servo->smoothed[1];
    servo->drift = clamp(servo->drift + frequency * frequency * error * interval, most);
    return clamp(servo->drift + 2 * damping * frequency * error, most) * 1e6;
}

void servo_restart(Servo *servo)
{
    *servo = (Servo){.tolerance = servo->tolerance, .drift = servo->drift};
}
