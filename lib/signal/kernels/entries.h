/* The functions of one build of the kernels. The build defines ISA, which ends each name. */
#pragma once

#include "kernels.h"

#define PASTE(name, isa) name##_##isa
#define EXPAND_AND_PASTE(name, isa) PASTE(name, isa)
#define KERNEL(name) EXPAND_AND_PASTE(name, ISA)

ScaleKernel KERNEL(scale);
MultiplyKernel KERNEL(multiply);
CascadeKernel KERNEL(cascade);

double KERNEL(cascade_ns)(size_t count, size_t length);
