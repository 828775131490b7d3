#include "kernels.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const Kernels kernels_plain, kernels_avx2, kernels_avx512, kernels_neon;

const Kernels *kernels_supported(size_t index)
{
    const Kernels *sets[3] = {0};
    size_t count = 0;
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        sets[count++] = &kernels_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        sets[count++] = &kernels_avx2;
#elif defined(__aarch64__)
    sets[count++] = &kernels_neon;
#endif
    sets[count++] = &kernels_plain;
    return index < count ? sets[index] : NULL;
}

const Kernels *kernels_choose(DSPSetup *setup)
{
    const char *wanted = getenv("RTM_ISA");
    if (!wanted || !*wanted)
        return kernels_supported(0);

    char names[64] = "";
    for (size_t i = 0; kernels_supported(i); i++) {
        const char *isa = kernels_supported(i)->isa;
        if (strcmp(isa, wanted) == 0)
            return kernels_supported(i);
        size_t used = strlen(names);
        (void)snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", isa);
    }
    DSPRefuse(setup, NULL,
              "RTM_ISA is \"%s\", which is not an instruction set of this CPU; "
              "unset it, or use one of: %s",
              wanted, names);
    return NULL;
}
