#include "vector.h"

void KERNEL(scale)(float *out, const float *in, float gain, size_t length)
{
    size_t i = 0;
    for (; i + FLOAT_LANES <= length; i += FLOAT_LANES)
        floats_store(out + i, floats_load(in + i) * gain);
    for (; i < length; i++)
        out[i] = in[i] * gain;
}

void KERNEL(multiply)(float *out, const float *in, const float *gains, size_t length)
{
    size_t i = 0;
    for (; i + FLOAT_LANES <= length; i += FLOAT_LANES)
        floats_store(out + i, floats_load(in + i) * floats_load(gains + i));
    for (; i < length; i++)
        out[i] = in[i] * gains[i];
}
