#include "switches_setup.h"

#include "memory.h"

#include <string.h>

bool switches_fit(const Switches *switches, const SwitchShape *shape)
{
    return switches && memcmp(&switches->shape, shape, sizeof *shape) == 0;
}

Switches *switches_new(const SwitchShape *shape)
{
    size_t head = DSPChannelStride(kdspBytes, sizeof(Switches));
    size_t stride = DSPChannelStride(kdspFloat32, shape->length);
    size_t input = shape->in_channels * stride;
    size_t before = shape->out_channels * stride;
    size_t line = sizeof(LagLine) + (size_t)shape->latency * shape->in_channels * sizeof(float);
    char *memory = memory_new(head + input + before + line);
    if (!memory)
        return NULL;
    Switches *switches = (Switches *)memory;
    *switches = (Switches){.shape = *shape,
                           .wet = {{1, 1, 1}},
                           .input = (float *)(memory + head),
                           .before = (float *)(memory + head + input),
                           .line = (LagLine *)(memory + head + input + before)};
    return switches;
}
