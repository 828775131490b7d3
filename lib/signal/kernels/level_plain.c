#include "entries.h"

void KERNEL(scale)(float *out, const float *in, float gain, size_t length)
{
    for (size_t i = 0; i < length; i++)
        out[i] = in[i] * gain;
}

void KERNEL(multiply)(float *out, const float *in, const float *gains, size_t length)
{
    for (size_t i = 0; i < length; i++)
        out[i] = in[i] * gains[i];
}
