#include "support/suite.h"

#include <signal/kernels/convolution.h>

enum {
    MAX_ROWS = 9
};

/* Floats, whatever a kernel takes them for. */
typedef union Grid {
    Row rows[MAX_ROWS];
    Complex pairs[MAX_ROWS * ROW_LENGTH];
    float floats[MAX_ROWS * ROW_LENGTH * 2];
} Grid;

static Grid a, b, c, plain, vector;

static void scramble(void)
{
    for (size_t i = 0; i < COUNT(a.floats); i++) {
        a.floats[i] = (float)random_between(-1, 1);
        b.floats[i] = (float)random_between(-1, 1);
        c.floats[i] = (float)random_between(-1, 1);
        plain.floats[i] = vector.floats[i] = (float)random_between(-1, 1);
    }
}

static void assert_agree(size_t start, size_t end, double tolerance)
{
    for (size_t i = start; i < end; i++)
        assert_below(fabsf(plain.floats[i] - vector.floats[i]), tolerance);
}

static void test_fir(void **state)
{
    const ConvolutionKernels *kernels = convolution_for(*state);
    for (size_t length = 1; length < 300; length += 7) {
        size_t count = (length % 9 + 1) * FIR_TAP_MULTIPLE;
        const float *in = a.floats + count + length % 5;
        scramble();
        convolution_plain.fir(plain.floats, in, b.floats, count, length);
        kernels->fir(vector.floats, in, b.floats, count, length);
        assert_agree(0, length, 2e-5);
        assert_agree(length + FIR_PADDING - 1, COUNT(plain.floats), 1e-30);
    }
}

static void apply(const ConvolutionKernels *kernels, int which, Grid *out, StripShape shape)
{
    if (which == 0)
        kernels->fold(out->pairs, a.floats + 1, b.floats + 3, c.pairs, shape);
    else if (which == 1)
        kernels->unfold(out->floats + 1, a.pairs, c.pairs, shape);
    else if (which == 2)
        kernels->scatter(out->pairs, a.pairs, c.pairs, shape);
    else if (which == 3)
        kernels->gather(out->pairs, a.pairs, c.pairs, shape);
    else if (which == 4)
        kernels->accumulate(out->rows, c.rows, a.rows, b.rows, shape.rows);
    else
        kernels->add(out->floats + 1, a.floats, shape.rows * 11);
}

static void test_strips_and_rows(void **state)
{
    static const StripShape shapes[] = {{1, ROW_LENGTH}, {3, 24}, {MAX_ROWS, 8}};
    for (size_t i = 0; i < COUNT(shapes); i++) {
        for (int which = 0; which < 6; which++) {
            scramble();
            apply(&convolution_plain, which, &plain, shapes[i]);
            apply(convolution_for(*state), which, &vector, shapes[i]);
            assert_agree(0, COUNT(plain.floats), 2e-6);
        }
    }
}

int main(void)
{
    struct CMUnitTest tests[] = {
        cmocka_unit_test(test_fir),
        cmocka_unit_test(test_strips_and_rows),
    };
    return run_on_every_isa(tests, COUNT(tests));
}
