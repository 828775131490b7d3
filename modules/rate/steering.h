/* The drift that the host asks for, by parameter or by mail. */
#pragma once

#include <rtm/module.h>
#include <rtm/modules/resample.h>

enum {
    STEERING_MAILBOX = 16
};

/* [service] Makes the design that carries the parameter. */
bool steering_design(DSPSetup *setup, double ppm);

/* [run] The drift from now on, where `ppm` is what it has been. */
double steering_follow(DSPFrame *frame, double ppm);
