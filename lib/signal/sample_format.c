#include "sample_format.h"

#include "g711.h"

#include <float.h>
#include <math.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a word's low bytes come first");

/* Each format's loops are the general ones, compiled with its storage as a constant. */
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

typedef struct Storage {
    Coding coding;
    unsigned bits; /* the low ones, if the bytes hold more */
    size_t width;
    Order order;
} Storage;

#define FORMATS(X)                                         \
    X(SAMPLE_S16_LE, "s16le", SIGNED, 16, 2, LITTLE)       \
    X(SAMPLE_S16_BE, "s16be", SIGNED, 16, 2, BIG)          \
    X(SAMPLE_S24_LE, "s24le", SIGNED, 24, 3, LITTLE)       \
    X(SAMPLE_S24_BE, "s24be", SIGNED, 24, 3, BIG)          \
    X(SAMPLE_S24_32_LE, "s24_32le", SIGNED, 24, 4, LITTLE) \
    X(SAMPLE_S24_32_BE, "s24_32be", SIGNED, 24, 4, BIG)    \
    X(SAMPLE_S32_LE, "s32le", SIGNED, 32, 4, LITTLE)       \
    X(SAMPLE_S32_BE, "s32be", SIGNED, 32, 4, BIG)          \
    X(SAMPLE_F32_LE, "f32le", FLOAT, 32, 4, LITTLE)        \
    X(SAMPLE_F32_BE, "f32be", FLOAT, 32, 4, BIG)           \
    X(SAMPLE_F64_LE, "f64le", FLOAT, 64, 8, LITTLE)        \
    X(SAMPLE_F64_BE, "f64be", FLOAT, 64, 8, BIG)           \
    X(SAMPLE_U8, "u8", UNSIGNED, 8, 1, LITTLE)             \
    X(SAMPLE_S8, "s8", SIGNED, 8, 1, LITTLE)               \
    X(SAMPLE_MULAW, "mulaw", MULAW, 8, 1, LITTLE)          \
    X(SAMPLE_ALAW, "alaw", ALAW, 8, 1, LITTLE)

/* ---- Bytes and words ---- */

typedef uint16_t __attribute__((aligned(1), may_alias)) Unaligned16;
typedef uint32_t __attribute__((aligned(1), may_alias)) Unaligned32;
typedef uint64_t __attribute__((aligned(1), may_alias)) Unaligned64;

/* Turns a word in the machine's order into one in the format's, or back. */
SPECIALISED uint64_t word_order(Storage storage, uint64_t word)
{
    if (storage.order == LITTLE)
        return word;
    if (storage.width == 2)
        return __builtin_bswap16((uint16_t)word);
    if (storage.width == 3)
        return __builtin_bswap16((uint16_t)(word >> 8)) | (word & 0xFF) << 16;
    return storage.width == 4 ? __builtin_bswap32((uint32_t)word) : __builtin_bswap64(word);
}

/* Each width has a load of its own size, which the compiler can vectorise. */
SPECIALISED uint64_t word_load(Storage storage, const uint8_t *bytes)
{
    uint64_t word = storage.width == 8   ? *(const Unaligned64 *)bytes
                    : storage.width == 4 ? *(const Unaligned32 *)bytes
                    : storage.width == 3 ? *(const Unaligned16 *)bytes | (uint32_t)bytes[2] << 16
                    : storage.width == 2 ? *(const Unaligned16 *)bytes
                                         : *bytes;
    return word_order(storage, word);
}

SPECIALISED void word_store(Storage storage, uint8_t *bytes, uint64_t word)
{
    word = word_order(storage, word);
    memcpy(bytes, &word, storage.width == 3 ? 2 : storage.width);
    if (storage.width == 3)
        bytes[2] = (uint8_t)(word >> 16);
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

SPECIALISED uint64_t full_scale(Storage storage)
{
    return (uint64_t)1 << (storage.bits - 1);
}

/* Shifting to the top gives the sign, and drops a padding byte, which may hold anything. */
SPECIALISED float integer_decode(Storage storage, uint64_t word)
{
    int32_t at_top = (int32_t)(uint32_t)(word << (32 - storage.bits));
    return (float)at_top * 0x1p-31F;
}

SPECIALISED uint64_t integer_encode(Storage storage, float sample)
{
    double scale = (double)full_scale(storage);
    double level = sample * scale;
    if (__builtin_expect(level > -scale, true))
        return (uint64_t)llrint(level < scale - 1 ? level : scale - 1);
    return isnan(level) ? 0 : -full_scale(storage);
}

SPECIALISED float float_decode(Storage storage, uint64_t word)
{
    if (storage.bits == 32) {
        float value = (Single){.word = (uint32_t)word}.value;
        return isfinite(value) ? value : 0;
    }
    double value = (Double){.word = word}.value;
    return fabs(value) <= FLT_MAX ? (float)value : 0;
}

SPECIALISED float word_decode(Storage storage, uint64_t word)
{
    switch (storage.coding) {
    case SIGNED:
        return integer_decode(storage, word);
    case UNSIGNED:
        return integer_decode(storage, word - full_scale(storage));
    case MULAW:
        return (float)mulaw_decode((uint8_t)word) / G711_FULL_SCALE;
    case ALAW:
        return (float)alaw_decode((uint8_t)word) / G711_FULL_SCALE;
    default:
        return float_decode(storage, word);
    }
}

SPECIALISED uint64_t word_encode(Storage storage, float sample)
{
    switch (storage.coding) {
    case SIGNED:
        return integer_encode(storage, sample);
    case UNSIGNED:
        return integer_encode(storage, sample) + full_scale(storage);
    case MULAW:
        return mulaw_encode((double)sample * G711_FULL_SCALE);
    case ALAW:
        return alaw_encode((double)sample * G711_FULL_SCALE);
    default:
        return storage.bits == 32 ? (Single){.value = sample}.word : (Double){.value = sample}.word;
    }
}

/* ---- Runs of samples ---- */

SPECIALISED void run_decode(Storage storage, float *restrict to, const uint8_t *from, size_t count,
                            SampleStrides strides)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        to[i * strides.floats] = word_decode(storage, word_load(storage, from + i * strides.bytes));
}

SPECIALISED void run_encode(Storage storage, uint8_t *to, const float *from, size_t count,
                            SampleStrides strides)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        word_store(storage, to + i * strides.bytes, word_encode(storage, from[i * strides.floats]));
}

/* ---- The table ---- */

typedef struct Format {
    size_t size;
    void (*decode)(float *to, const uint8_t *from, size_t count, SampleStrides strides);
    void (*encode)(uint8_t *to, const float *from, size_t count, SampleStrides strides);
} Format;

/* A run with no gaps has a loop of its own, which the compiler can vectorise. */
#define DEFINE_LOOP(RUN, FORMAT, TO, FROM, ...)                                       \
    static void RUN##_##FORMAT(TO to, FROM from, size_t count, SampleStrides strides) \
    {                                                                                 \
        const Storage storage = {__VA_ARGS__};                                        \
        if (strides.bytes == storage.width && strides.floats == 1)                    \
            RUN(storage, to, from, count, (SampleStrides){storage.width, 1});         \
        else                                                                          \
            RUN(storage, to, from, count, strides);                                   \
    }
#define DEFINE_LOOPS(FORMAT, NAME, ...)                                    \
    DEFINE_LOOP(run_decode, FORMAT, float *, const uint8_t *, __VA_ARGS__) \
    DEFINE_LOOP(run_encode, FORMAT, uint8_t *, const float *, __VA_ARGS__)
#define AS_FORMAT(FORMAT, NAME, CODING, BITS, WIDTH, ORDER) \
    [FORMAT] = {WIDTH, run_decode_##FORMAT, run_encode_##FORMAT},
#define AS_NAME(FORMAT, NAME, ...) [FORMAT] = (NAME),

FORMATS(DEFINE_LOOPS)
static const Format formats[SAMPLE_FORMATS] = {FORMATS(AS_FORMAT)};
const char *const sample_format_names[SAMPLE_FORMATS + 1] = {FORMATS(AS_NAME)};

size_t sample_size(SampleFormat format)
{
    return formats[format].size;
}

void sample_encode_strided(SampleFormat format, void *to, const float *from, size_t count,
                           SampleStrides strides)
{
    formats[format].encode(to, from, count, strides);
}

void sample_decode_strided(SampleFormat format, float *to, const void *from, size_t count,
                           SampleStrides strides)
{
    formats[format].decode(to, from, count, strides);
}

/* A card that takes floats gets a plain copy. */
void sample_encode(SampleFormat format, void *to, const float *from, size_t count)
{
    if (format == SAMPLE_F32_LE)
        memcpy(to, from, count * sizeof *from);
    else
        sample_encode_strided(format, to, from, count, (SampleStrides){sample_size(format), 1});
}

void sample_decode(SampleFormat format, float *to, const void *from, size_t count)
{
    sample_decode_strided(format, to, from, count, (SampleStrides){sample_size(format), 1});
}
