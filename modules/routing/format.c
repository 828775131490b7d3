#include "format.h"

#include <float.h>
#include <math.h>

#include "g711.h"

/* Each format's loops are the general ones, compiled with its layout as a constant. */
#define SPECIALISED static inline __attribute__((always_inline))

typedef enum Coding {
    SIGNED,
    UNSIGNED,
    FLOAT,
    MULAW,
    ALAW,
} Coding;

typedef enum Order {
    LITTLE,
    BIG,
} Order;

typedef struct Layout {
    Coding coding;
    unsigned bits; /* the low ones, if the bytes hold more */
    size_t width;
    Order order;
} Layout;

#define FORMATS(X)                     \
    X(s16le, SIGNED, 16, 2, LITTLE)    \
    X(s16be, SIGNED, 16, 2, BIG)       \
    X(s24le, SIGNED, 24, 3, LITTLE)    \
    X(s24be, SIGNED, 24, 3, BIG)       \
    X(s24_32le, SIGNED, 24, 4, LITTLE) \
    X(s24_32be, SIGNED, 24, 4, BIG)    \
    X(s32le, SIGNED, 32, 4, LITTLE)    \
    X(s32be, SIGNED, 32, 4, BIG)       \
    X(f32le, FLOAT, 32, 4, LITTLE)     \
    X(f32be, FLOAT, 32, 4, BIG)        \
    X(f64le, FLOAT, 64, 8, LITTLE)     \
    X(f64be, FLOAT, 64, 8, BIG)        \
    X(u8, UNSIGNED, 8, 1, LITTLE)      \
    X(s8, SIGNED, 8, 1, LITTLE)        \
    X(mulaw, MULAW, 8, 1, LITTLE)      \
    X(alaw, ALAW, 8, 1, LITTLE)

/* ---- Bytes and words ---- */

SPECIALISED size_t byte_shift(Layout layout, size_t byte)
{
    return 8 * (layout.order == BIG ? layout.width - 1 - byte : byte);
}

SPECIALISED uint64_t word_load(Layout layout, const uint8_t *bytes)
{
    uint64_t word = 0;
    for (size_t b = 0; b < layout.width; b++)
        word |= (uint64_t)bytes[b] << byte_shift(layout, b);
    return word;
}

SPECIALISED void word_store(Layout layout, uint8_t *bytes, uint64_t word)
{
    for (size_t b = 0; b < layout.width; b++)
        bytes[b] = (uint8_t)(word >> byte_shift(layout, b));
}

/* ---- Words and samples ---- */

typedef union Single {
    uint32_t word;
    float value;
} Single;

typedef union Double {
    uint64_t word;
    double value;
} Double;

SPECIALISED uint64_t full_scale(Layout layout)
{
    return (uint64_t)1 << (layout.bits - 1);
}

SPECIALISED float integer_decode(Layout layout, uint64_t word)
{
    int32_t at_top = (int32_t)(uint32_t)(word << (32 - layout.bits));
    return (float)at_top * 0x1p-31F;
}

SPECIALISED uint64_t integer_encode(Layout layout, float sample)
{
    double scale = (double)full_scale(layout);
    double level = sample * scale;
    level = level > -scale ? level : -scale;
    level = level < scale - 1 ? level : scale - 1;
    return (uint64_t)llrint(level);
}

/* What is not a finite float would stop the task, so it becomes silence. */
SPECIALISED float float_decode(Layout layout, uint64_t word)
{
    if (layout.bits == 32) {
        float value = (Single){.word = (uint32_t)word}.value;
        return isfinite(value) ? value : 0;
    }
    double value = (Double){.word = word}.value;
    return fabs(value) <= FLT_MAX ? (float)value : 0;
}

SPECIALISED float sample_decode(Layout layout, uint64_t word)
{
    switch (layout.coding) {
    case SIGNED:
        return integer_decode(layout, word);
    case UNSIGNED:
        return integer_decode(layout, word - full_scale(layout));
    case MULAW:
        return (float)mulaw_decode((uint8_t)word) / G711_FULL_SCALE;
    case ALAW:
        return (float)alaw_decode((uint8_t)word) / G711_FULL_SCALE;
    default:
        return float_decode(layout, word);
    }
}

SPECIALISED uint64_t sample_encode(Layout layout, float sample)
{
    switch (layout.coding) {
    case SIGNED:
        return integer_encode(layout, sample);
    case UNSIGNED:
        return integer_encode(layout, sample) + full_scale(layout);
    case MULAW:
        return mulaw_encode((double)sample * G711_FULL_SCALE);
    case ALAW:
        return alaw_encode((double)sample * G711_FULL_SCALE);
    default:
        return layout.bits == 32 ? (Single){.value = sample}.word : (Double){.value = sample}.word;
    }
}

/* ---- The table ---- */

#define DEFINE_LOOPS(NAME, ...)                                                            \
    static void unpack_##NAME(float *out, const uint8_t *in, size_t stride, size_t length) \
    {                                                                                      \
        const Layout layout = {__VA_ARGS__};                                               \
        for (size_t i = 0; i < length; i++)                                                \
            out[i] = sample_decode(layout, word_load(layout, in + i * stride));            \
    }                                                                                      \
    static void pack_##NAME(uint8_t *out, const float *in, size_t stride, size_t length)   \
    {                                                                                      \
        const Layout layout = {__VA_ARGS__};                                               \
        for (size_t i = 0; i < length; i++)                                                \
            word_store(layout, out + i * stride, sample_encode(layout, in[i]));            \
    }
#define AS_FORMAT(NAME, CODING, BITS, WIDTH, ORDER) {WIDTH, unpack_##NAME, pack_##NAME},
#define AS_NAME(NAME, ...) #NAME,

FORMATS(DEFINE_LOOPS)
const Format formats[] = {FORMATS(AS_FORMAT)};
const char *const format_names[] = {FORMATS(AS_NAME) NULL};
