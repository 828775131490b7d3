#include "entries.h"

const Kernels KERNEL(kernels) = {
    .isa = ISA_NAME,
    .scale = KERNEL(scale),
    .multiply = KERNEL(multiply),
    .join = KERNEL(join),
    .split = KERNEL(split),
    .cascade = KERNEL(cascade),
    .cascade_ns = KERNEL(cascade_ns),
};
