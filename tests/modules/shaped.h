/* A module whose sections a test chooses: a copy of shaped.so at PATH takes them from the Shaped in
 * the file PATH.shape. */
#ifndef RTM_TESTS_SHAPED_H
#define RTM_TESTS_SHAPED_H

#include <rtm/module.h>

enum {
    SHAPED_SECTIONS = 48,
    SHAPED_CHANNELS = 8
};

typedef struct ShapedSection {
    DSPSectionKind kind;
    uint32_t flags, channels, length;
} ShapedSection;

/* Its sections are float32, and named s0, s1... */
typedef struct Shaped {
    uint32_t flags, count;
    ShapedSection sections[SHAPED_SECTIONS];
} Shaped;

typedef struct ShapedMemory {
    float *base;
    size_t stride, length; /* in samples */
} ShapedMemory;

/* Whether an output starts as silence or as a sum. The module adds to it, to show up anything else.
 */
static inline bool shaped_adds_to(uint32_t flags)
{
    return flags & kdspClear || (flags & kdspAnyBank && !(flags & kdspInPlace));
}

/* Stirs every data section, and returns a number that depends on what they held. */
static inline float shaped_stir(const Shaped *shape, const ShapedMemory *memory, float seed)
{
    float sum = seed;
    for (uint32_t s = 0; s < shape->count; s++) {
        const ShapedSection *section = &shape->sections[s];
        for (size_t c = 0; section->kind == kdspDataSection && c < section->channels; c++) {
            float *data = memory[s].base + c * memory[s].stride;
            for (size_t i = 0; i < memory[s].length; i++) {
                float before = data[i];
                data[i] = before * 0.5F + seed + (float)(i % 7) * 0.125F;
                sum = sum * 0.75F + before * 0.125F;
            }
        }
    }
    return sum;
}

/* Every output sample depends on every input channel, and rounds differently in any other order. */
static inline void shaped_compute(const Shaped *shape, const ShapedMemory *memory, float seed,
                                  size_t length)
{
    float stirred = shaped_stir(shape, memory, seed);
    for (size_t i = 0; i < length; i++) {
        float mix = stirred + (float)i * 0.001F;
        for (uint32_t s = 0; s < shape->count; s++)
            for (size_t c = 0;
                 shape->sections[s].kind == kdspInputSection && c < shape->sections[s].channels;
                 c++)
                mix = mix * 0.9F + memory[s].base[c * memory[s].stride + i] * 0.11F;
        for (uint32_t s = 0; s < shape->count; s++) {
            const ShapedSection *section = &shape->sections[s];
            for (size_t c = 0; section->kind == kdspOutputSection && c < section->channels; c++) {
                float *sample = &memory[s].base[c * memory[s].stride + i];
                float value = mix * (0.3F + 0.07F * (float)c) + 0.01F * (float)(s + 1);
                *sample = shaped_adds_to(section->flags) ? *sample + value : value;
            }
        }
    }
}

#endif
