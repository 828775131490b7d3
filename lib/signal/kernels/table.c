/* One build's table, and the loops that compilers vectorise well by themselves. */
#include "entries.h"

static void join(Pair *out, const float *left, const float *right, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        out[i].lane[0] = left[i];
        out[i].lane[1] = right[i];
    }
}

/* Adding zero makes a negative zero positive, as the spare lanes of a vector cascade do. Otherwise
 * the sign would depend on how many pairs were filtered together. */
static void split(float *left, float *right, const Pair *in, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        left[i] = (float)(in[i].lane[0] + 0.0);
        right[i] = (float)(in[i].lane[1] + 0.0);
    }
}

const Kernels KERNEL(kernels) = {
    .isa = ISA_NAME,
    .scale = KERNEL(scale),
    .multiply = KERNEL(multiply),
    .join = join,
    .split = split,
    .cascade = KERNEL(cascade),
    .cascade_ns = KERNEL(cascade_ns),
};
