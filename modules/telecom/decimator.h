/* Brings audio at any rate from 8 kHz up to a telephone line's: 8 kHz, with no DC. It is flat to
 * 3.4 kHz and keeps aliases 60 dB down there, which suits a detector and not a listener. */
#ifndef TELECOM_DECIMATOR_H
#define TELECOM_DECIMATOR_H

#include <rtm/module.h>

#define LINE_RATE 8000.0

typedef struct Decimator {
    size_t taps, phases;
    float *filters; /* `taps` for each phase */
    double step;    /* input samples to one of output */

    float *history; /* a ring of `taps`, stored twice so that any turn of it is unbroken */
    size_t oldest;
    double due; /* input samples until the next output */
    double offset;
} Decimator;

/* [service] */
bool decimator_set_up(Decimator *decimator, DSPSetup *setup);

/* [run] */
void decimator_reset(Decimator *decimator);

/* [run] Returns how many samples it wrote, which is at most `length`. `out` may be `in`. */
size_t decimator_run(Decimator *decimator, float *out, const float *in, size_t length);

#endif
