#include "switches_setup.h"

#include "memory.h"

#include <stdlib.h>
#include <string.h>

bool switches_prepare(Runner *runner, const SwitchShape *shape)
{
    const Switches *newest = runner->spare_switches ? runner->spare_switches : runner->switches;
    if (newest && memcmp(&newest->shape, shape, sizeof *shape) == 0)
        return true;
    size_t head = DSPChannelStride(kdspBytes, sizeof(Switches));
    size_t stride = DSPChannelStride(kdspFloat32, shape->length);
    size_t input = shape->in_channels * stride;
    size_t before = shape->out_channels * stride;
    size_t line = sizeof(LagLine) + (size_t)shape->latency * shape->in_channels * sizeof(float);
    char *memory = memory_new(head + input + before + line);
    if (!memory)
        return false;
    switches_free_old(runner);
    runner->spare_switches = (Switches *)memory;
    *runner->spare_switches = (Switches){.shape = *shape,
                                         .wet = {{1, 1, 1}},
                                         .input = (float *)(memory + head),
                                         .before = (float *)(memory + head + input),
                                         .line = (LagLine *)(memory + head + input + before)};
    runner->wants_spare = true;
    return true;
}

void switches_free_old(Runner *runner)
{
    free(runner->spare_switches);
    runner->spare_switches = NULL;
}

void switches_free(Runner *runner)
{
    switches_free_old(runner);
    free(runner->switches);
}
