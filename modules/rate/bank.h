/* The filter for one ratio of rates, cut into weights for every place between two input samples.
 *
 * Going up, it is flat to 90.7% of half the input's rate (20 kHz at 44.1 kHz), and the images of
 * that band are 135 dB down. Going down, it is flat to 90.7% of half the output's rate, and all
 * that could alias is as far down, which takes twice the length. */
#ifndef RATE_BANK_H
#define RATE_BANK_H

#include <rtm/module.h>

/* Time is counted in ticks, of which both an input and an output sample last a whole number, so a
 * stream of any length gathers no error. */
typedef struct Ratio {
    uint64_t input_ticks, output_ticks;
    uint64_t cycle; /* outputs after which they fall on the same places again */
} Ratio;

typedef struct Bank {
    size_t taps;
    /* For any place: the interval is split into segments, each with a cubic for every tap. */
    size_t segments;
    float *cubics;
    /* The weights for each output of the ratio's cycle, in order, from one that falls on an input
     * sample. NULL if the cycle is too long. */
    float *cycle;
} Bank;

/* To a millionth of a hertz. */
Ratio ratio_between(double from, double to);

/* [service] A place of 0 is the input sample at tap `taps / 2 - 1`. */
bool bank_design(Bank *bank, DSPSetup *setup, Ratio ratio);

#endif
