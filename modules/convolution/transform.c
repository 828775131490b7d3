#include "transform.h"

#include <math.h>

enum {
    MAX_STRIP = 512
};

typedef struct Strip {
    _Alignas(64) Complex at[MAX_STRIP];
} Strip;

static Complex turn_by(double circles)
{
    return (Complex){(float)cos(2 * M_PI * circles), (float)sin(2 * M_PI * circles)};
}

/* The right angle is shared out: a row's part comes before the columns are transformed, and a
 * column's part afterwards, along with the twiddle factor. */
static void fill_turns(Transform *transform, size_t block)
{
    StripShape shape = transform->shape;
    for (size_t r = 0; r < shape.rows; r++)
        transform->row_turns[r] = turn_by(0.25 * (double)r / (double)shape.rows);
    Complex *turn = transform->strip_turns;
    for (size_t first = 0; first < ROW_LENGTH; first += shape.columns)
        for (size_t r = 0; r < shape.rows; r++)
            for (size_t c = first; c < first + shape.columns; c++)
                *turn++ = turn_by((0.25 - (double)r) * (double)c / (double)block);
}

/* For `count` interleaved transforms. Out of place and this small, FFTW allocates no buffers. */
static fftwf_plan plan(size_t length, size_t count, int sign)
{
    Strip in;
    Strip out;
    int n = (int)length;
    return fftwf_plan_many_dft(1, &n, (int)count, (fftwf_complex *)in.at, NULL, (int)count, 1,
                               (fftwf_complex *)out.at, NULL, (int)count, 1, sign, FFTW_ESTIMATE);
}

bool transform_init(Transform *transform, DSPSetup *setup, const ConvolutionKernels *kernels,
                    size_t block)
{
    size_t strips = (block + MAX_STRIP - 1) / MAX_STRIP;
    StripShape shape = {.rows = block / ROW_LENGTH, .columns = ROW_LENGTH / strips};
    *transform = (Transform){
        .kernels = kernels,
        .shape = shape,
        .strips = strips,
        .row_turns = DSPAllocate(setup, shape.rows * sizeof(Complex)),
        .strip_turns = DSPAllocate(setup, block * sizeof(Complex)),
        .columns_forward = plan(shape.rows, shape.columns, FFTW_FORWARD),
        .columns_back = plan(shape.rows, shape.columns, FFTW_BACKWARD),
        .row_forward = plan(ROW_LENGTH, 1, FFTW_FORWARD),
        .row_back = plan(ROW_LENGTH, 1, FFTW_BACKWARD),
    };
    if (!transform->row_turns || !transform->strip_turns)
        return false;
    fill_turns(transform, block);
    return true;
}

void transform_end(Transform *transform)
{
    fftwf_destroy_plan(transform->columns_forward);
    fftwf_destroy_plan(transform->columns_back);
    fftwf_destroy_plan(transform->row_forward);
    fftwf_destroy_plan(transform->row_back);
}

static void execute(fftwf_plan planned, Complex *out, Complex *in)
{
    fftwf_execute_dft(planned, (fftwf_complex *)in, (fftwf_complex *)out);
}

/* Returns where the result is. A column of one sample is its own transform. */
static const Complex *transform_columns(fftwf_plan planned, StripShape shape, Strip *spare,
                                        Strip *strip)
{
    if (shape.rows == 1)
        return strip->at;
    execute(planned, spare->at, strip->at);
    return spare->at;
}

void transform_strip(const Transform *transform, Row *grid, const float *samples, size_t strip)
{
    StripShape shape = transform->shape;
    size_t first = strip * shape.columns;
    const float *second = samples + shape.rows * ROW_LENGTH;
    Strip folded;
    Strip spare;
    transform->kernels->fold(folded.at, samples + first, second + first, transform->row_turns,
                             shape);
    const Complex *columns = transform_columns(transform->columns_forward, shape, &spare, &folded);
    transform->kernels->scatter((Complex *)grid + first, columns,
                                transform->strip_turns + first * shape.rows, shape);
}

void transform_row(const Transform *transform, Row *spectrum, Row *row)
{
    execute(transform->row_forward, spectrum->at, row->at);
}

void transform_row_back(const Transform *transform, Row *row, Row *spectrum)
{
    execute(transform->row_back, row->at, spectrum->at);
}

void transform_strip_back(const Transform *transform, float *samples, const Row *grid, size_t strip)
{
    StripShape shape = transform->shape;
    size_t first = strip * shape.columns;
    Strip columns;
    Strip spare;
    transform->kernels->gather(columns.at, (const Complex *)grid + first,
                               transform->strip_turns + first * shape.rows, shape);
    const Complex *folded = transform_columns(transform->columns_back, shape, &spare, &columns);
    transform->kernels->unfold(samples + first, folded, transform->row_turns, shape);
}
