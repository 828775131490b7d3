/* The loops that the engine itself runs over samples. */
#pragma once

#include <wire/program.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct Planar {
    char *base;
    size_t channels, length, stride, element;
} Planar;

void samples_add(float *to, const float *from, size_t count);
bool samples_finite(const Planar *floats);

/* Copies or adds `from`, `lag` samples late, to memory of the same shape. */
void samples_lag(char *to, const Planar *from, LagLine *line, uint32_t lag, bool adds);

/* Each moves `bytes` of an interleaved stream, which begin `offset` bytes into it. Neither number
 * need be a whole sample. */
void samples_deinterleave(const Planar *to, size_t offset, const char *from, size_t bytes);
void samples_interleave(char *to, const Planar *from, size_t offset, size_t bytes);
