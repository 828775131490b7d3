/* The filter for one ratio of rates, cut into weights for every place between two input samples.
 *
 * Going up, it is flat to 90.7% of half the input's rate (20 kHz at 44.1 kHz), and the images of
 * that band are 135 dB down. Going down, it is flat to 90.7% of half the output's rate, and all
 * that could alias is as far down, which takes twice the length. */
#pragma once

#include <rtm/module.h>

/* Time is counted in ticks, of which both an input and an output sample last a whole number, so a
 * stream of any length gathers no error. */
typedef struct Ratio {
    uint64_t input_ticks, output_ticks;
    uint64_t period; /* outputs after which they fall on the same places again */
} Ratio;

/* Weights that are ready for outputs which fall on the same places again and again. */
typedef struct Cycle {
    size_t length;   /* outputs, of which the first falls on an input; 0 if it would be too many */
    size_t *starts;  /* of each one's window, and of the next cycle's first */
    size_t rows;     /* of each matrix; they begin at its first output's window */
    float *matrices; /* one for every RATE_BLOCK outputs */
} Cycle;

typedef struct Bank {
    size_t taps;
    /* For any place: the interval is split into segments, each with a cubic for every tap. */
    size_t segments;
    float *cubics;
    Cycle cycle;
} Bank;

/* Holds the ticks of any number of samples. */
typedef unsigned __int128 ManyTicks;

/* To a millionth of a hertz. */
Ratio ratio_between(double from, double to);

/* [service] A place of 0 is the input sample at tap `taps / 2 - 1`. */
bool bank_design(Bank *bank, DSPSetup *setup, Ratio ratio);
