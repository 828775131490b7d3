/* What rtm does to an impulse, and what the formulas say that it should. */
#pragma once

#include "support/clip.h"

#include <complex.h>

typedef enum Shape {
    FLAT,
    PEAK,
    LOW_SHELF,
    HIGH_SHELF,
    LOW_PASS,
    HIGH_PASS,
    BAND_PASS,
    NOTCH,
    ALL_PASS,
} Shape;

/* One of `q`, `octaves` and `slope` gives the width. */
typedef struct Formula {
    Shape shape;
    double freq, db, q, octaves, slope;
    double corner; /* 1 for LS and -1 for HS, if `freq` is their corner */
} Formula;

typedef struct Point {
    double freq, db;
} Point;

extern const int spectrum_rates[3];

/* Renders an impulse in each channel. Warnings are allowed. */
Clip impulse_render(const char *task, int rate, size_t channels, double seconds);

/* Each compares one channel from 20 Hz to near half the rate, and gives the worst miss in dB. The
 * first is for filters one after another, and checks the phase too. */
double assert_formulas(const Clip *played, size_t channel, const Formula *formulas, size_t count);
double assert_curve(const Clip *played, size_t channel, const Point *points, size_t count);

double complex formula_at(Formula formula, double freq, double rate);

void assert_untouched(const Clip *played, size_t channel);
