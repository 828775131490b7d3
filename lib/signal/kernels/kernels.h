/* The inner loops of the modules, built once for each instruction set.
 *
 * To add a kernel: give it a type and a member here, a line in entries.h and in table.c, and the
 * sources NAME_plain.c and NAME_vector.c. A loop that compilers vectorise well by themselves
 * goes in table.c.
 *
 * Every kernel takes any length and any alignment, touches nothing past the length, and gives the
 * same bits however a signal is cut into calls. */
#pragma once

#include <rtm/module.h>

#include <string.h>

/* One value for each of two channels, which the recursive kernels filter side by side. */
typedef struct Pair {
    double lane[2];
} Pair;

/* A second-order section in transposed direct form II, with a0 = 1. Each channel has coefficients
 * of its own. */
typedef struct Biquad {
    Pair b0, b1, b2, a1, a2;
    Pair s1, s2;
} Biquad;

/* out = in * gain, and out = in * gains sample by sample. `out` may be `in`. */
typedef void ScaleKernel(float *out, const float *in, float gain, size_t length);
typedef void MultiplyKernel(float *out, const float *in, const float *gains, size_t length);

/* From two planar channels to pairs, and back. */
typedef void JoinKernel(Pair *out, const float *left, const float *right, size_t length);
typedef void SplitKernel(float *left, float *right, const Pair *in, size_t length);

/* Filters pairs of channels in place, each through `count` sections in series, with no latency.
 * Both arrays hold one pair after another. Two pairs in a call can be faster than one. */
typedef void CascadeKernel(Biquad *sections, size_t count, Pair *samples, size_t length,
                           size_t pairs);

typedef struct Kernels {
    const char *isa;

    ScaleKernel *scale;
    MultiplyKernel *multiply;
    JoinKernel *join;
    SplitKernel *split;
    CascadeKernel *cascade;

    /* For GPB: what one pair costs in a paced frame, which is more than in a busy loop. */
    double (*cascade_ns)(size_t count, size_t length);
} Kernels;

/* The sets that this CPU can run, fastest first, then NULL. */
const Kernels *kernels_supported(size_t index);

/* [service] The set that $RTM_ISA names, or else the fastest. On NULL the set-up was refused. */
const Kernels *kernels_choose(DSPSetup *setup);

/* Kernels that few modules use have a table of their own, which each build defines as KERNEL(NAME).
 * This declares those tables, and NAME_for(kernels), which picks the one of the same set. */
#if defined(__x86_64__)
#define KERNEL_FAMILY(TYPE, NAME)                                   \
    extern const TYPE NAME##_plain, NAME##_avx2, NAME##_avx512;     \
    static inline const TYPE *NAME##_for(const Kernels *kernels)    \
    {                                                               \
        return strcmp(kernels->isa, "avx512") == 0 ? &NAME##_avx512 \
               : strcmp(kernels->isa, "avx2") == 0 ? &NAME##_avx2   \
                                                   : &NAME##_plain; \
    }
#else
#define KERNEL_FAMILY(TYPE, NAME)                                                \
    extern const TYPE NAME##_plain, NAME##_neon;                                 \
    static inline const TYPE *NAME##_for(const Kernels *kernels)                 \
    {                                                                            \
        return strcmp(kernels->isa, "neon") == 0 ? &NAME##_neon : &NAME##_plain; \
    }
#endif
