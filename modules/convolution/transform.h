/* A Fourier transform that can be made in small steps, so that a long one can take many frames.
 *
 * Two adjacent blocks of N real samples become the real and imaginary parts of N complex ones, each
 * turned by its share of a right angle. A product of such spectra is a convolution that wraps round
 * only into the first block, and no bin is a special case.
 *
 * The N samples form a grid. Transforming its columns, a strip at a time, and then each of its rows
 * gives the spectrum, in an order that matters to nothing. The way back scales by N.
 *
 * Between its init and its end a Transform is constant, so any thread may use it. */
#pragma once

#include <fftw3.h>

#include <signal/kernels/convolution.h>

typedef struct Transform {
    const ConvolutionKernels *kernels;
    StripShape shape;
    size_t strips;
    Complex *row_turns;
    Complex *strip_turns; /* strip after strip */
    fftwf_plan columns_forward, columns_back, row_forward, row_back;
} Transform;

/* [service] `block` is ROW_LENGTH times a power of two, up to 64. The second is for any Transform
 * that started as zeros, even after a failure. */
bool transform_init(Transform *transform, DSPSetup *setup, const ConvolutionKernels *kernels,
                    size_t block);
void transform_end(Transform *transform);

/* Every strip, and then every row of the grid. `samples` holds both blocks. */
void transform_strip(const Transform *transform, Row *grid, const float *samples, size_t strip);
void transform_row(const Transform *transform, Row *spectrum, Row *row);

/* Every row, and then every strip. Only the second block comes back. */
void transform_row_back(const Transform *transform, Row *row, Row *spectrum);
void transform_strip_back(const Transform *transform, float *samples, const Row *grid,
                          size_t strip);
