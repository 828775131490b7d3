/* Holds the latency between two clocks, by steering the resampler that joins them.
 *
 * A change of speed is itself distortion, so the loop starts wide, to find the drift within a few
 * seconds, and narrows for some minutes, until jitter no longer reaches the sound. */
#pragma once

enum {
    SERVO_MOST_PPM = 5000
};

/* Give it its tolerance, and zero the rest. */
typedef struct Servo {
    double tolerance;   /* seconds of lasting error at which the loop widens again */
    double age;         /* seconds, which set the loop's width */
    double smoothed[2]; /* the error, after one filter and after two */
    double recent;      /* the error, over the last second or so */
    double drift;
} Servo;

/* `excess` is the latency less its target, and `interval` the time since the last call, both in
 * seconds. Work the latency out from time stamps: a count of whole blocks moves in steps. Returns
 * the parts per million by which the resampler is to use its input faster. */
double servo_steer(Servo *servo, double excess, double interval);

/* The latency has been set to its target afresh, as after an xrun. The drift is kept. */
void servo_restart(Servo *servo);
