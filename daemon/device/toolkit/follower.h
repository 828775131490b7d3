/* Capture on another clock than playback's. It keeps a cushion of samples waiting, and holds the
 * time from the microphone to the loudspeaker, which is the same however late the thread wakes. */
#pragma once

#include "adapter.h"

#include <signal/rate/servo.h>

/* Times are in seconds. */
typedef struct Follower {
    double cushion;
    double shortfall; /* of the cushion that it took over, for as long as it stays locked */
    Servo servo;
    bool dormant; /* the two may share a clock: no bit is changed until they are `slack` apart */
    double slack;
    bool locked;     /* clear it when either device starts again */
    bool takes_over; /* it is to lock on whatever cushion it finds, and so lose no sample */
} Follower;

typedef struct Reading {
    size_t waiting;  /* captured samples that can be read */
    double age;      /* since the last of those was captured */
    double lateness; /* of this frame, by playback's clock */
} Reading;

/* `period` is capture's, and `unrest` the most by which either device may keep uneven time. */
Follower follower_for(const Adapter *adapter, double period, double unrest);

/* [clock] Once a frame. If true, drop `*surplus` samples and capture a frame. If false, the frame
 * is silent, and the cushion grows. */
bool follower_admits(Follower *follower, Adapter *adapter, Reading reading, size_t *surplus);
