/* Conversion between floats and PCM formats. */
#include "support/test.h"

#include <signal/sample_format.h>

#include <math.h>

static int32_t encode_one(SampleFormat format, float sample)
{
    int32_t value = 0;
    sample_encode(format, &value, &sample, 1);
    unsigned spare_bits = 32 - 8 * (unsigned)sample_size(format);
    return (int32_t)((uint32_t)value << spare_bits) >> spare_bits;
}

static float decode_one(SampleFormat format, uint32_t bits)
{
    float sample = 0;
    sample_decode(format, &sample, &bits, 1);
    return sample;
}

static void every_16_bit_value_survives_every_wide_format(void **state)
{
    (void)state;
    enum {
        COUNT = 1 << 16
    };
    static int16_t values[COUNT];
    static int16_t survivors[COUNT];
    static float samples[COUNT];
    static char encoded[8 * COUNT];
    for (int i = 0; i < COUNT; i++)
        values[i] = (int16_t)(i + INT16_MIN);
    for (SampleFormat format = 0; format < SAMPLE_FORMATS; format++) {
        if (sample_size(format) < 2)
            continue;
        sample_decode(SAMPLE_S16_LE, samples, values, COUNT);
        sample_encode(format, encoded, samples, COUNT);
        memset(samples, 0, sizeof samples);
        sample_decode(format, samples, encoded, COUNT);
        sample_encode(SAMPLE_S16_LE, survivors, samples, COUNT);
        assert_memory_equal(survivors, values, sizeof values);
    }
}

static void integers_round_to_nearest(void **state)
{
    (void)state;
    assert_int_equal(encode_one(SAMPLE_S16_LE, 100.4F / 32768), 100);
    assert_int_equal(encode_one(SAMPLE_S16_LE, 100.6F / 32768), 101);
    assert_int_equal(encode_one(SAMPLE_S16_LE, -100.4F / 32768), -100);
    assert_int_equal(encode_one(SAMPLE_S16_LE, -100.6F / 32768), -101);
    assert_int_equal(encode_one(SAMPLE_S24_LE, -100.6F / 8388608), -101);
    assert_int_equal(encode_one(SAMPLE_S24_32_LE, 100.6F / 8388608), 101);
    assert_int_equal(encode_one(SAMPLE_S32_LE, 0.5F), 1 << 30);
}

static void overloads_clamp_and_never_wrap(void **state)
{
    (void)state;
    static const int32_t largest[SAMPLE_FORMATS] = {[SAMPLE_S32_LE] = INT32_MAX,
                                                    [SAMPLE_S24_LE] = 0x7FFFFF,
                                                    [SAMPLE_S24_32_LE] = 0x7FFFFF,
                                                    [SAMPLE_S16_LE] = INT16_MAX};
    static const float overloads[] = {1, 1.5F, 1e30F, INFINITY};
    for (SampleFormat format = 0; format < SAMPLE_FORMATS; format++) {
        if (!largest[format])
            continue;
        for (size_t i = 0; i < sizeof overloads / sizeof *overloads; i++) {
            assert_int_equal(encode_one(format, overloads[i]), largest[format]);
            assert_int_equal(encode_one(format, -overloads[i]), -largest[format] - 1);
        }
    }
}

static void nan_is_silence_in_every_format_that_cannot_hold_it(void **state)
{
    (void)state;
    for (SampleFormat format = 0; format < SAMPLE_FORMATS; format++) {
        if (*sample_format_names[format] == 'f')
            continue;
        assert_int_equal(encode_one(format, NAN), encode_one(format, 0));
        assert_int_equal(encode_one(format, -NAN), encode_one(format, 0));
    }
}

static void strides_give_the_same_samples_and_leave_the_gaps_alone(void **state)
{
    (void)state;
    enum {
        COUNT = 37,
        SPACE = 11
    };
    float dense[COUNT];
    float sparse[COUNT][2];
    uint8_t packed[COUNT * 8];
    uint8_t spaced[COUNT][SPACE];
    for (SampleFormat format = 0; format < SAMPLE_FORMATS; format++) {
        size_t size = sample_size(format);
        memset(spaced, 0xAB, sizeof spaced);
        for (size_t i = 0; i < COUNT; i++) {
            dense[i] = sparse[i][0] = 1.2F * sinf((float)i);
            sparse[i][1] = 7;
        }
        sample_encode(format, packed, dense, COUNT);
        sample_decode(format, dense, packed, COUNT);
        sample_encode_strided(format, spaced, *sparse, COUNT, (SampleStrides){SPACE, 2});
        sample_decode_strided(format, *sparse, spaced, COUNT, (SampleStrides){SPACE, 2});
        for (size_t i = 0; i < COUNT; i++) {
            assert_memory_equal(spaced[i], packed + i * size, size);
            assert_int_equal(spaced[i][size], 0xAB);
            assert_true(sparse[i][0] == dense[i] && sparse[i][1] == 7);
        }
    }
}

static void a_padding_byte_is_ignored(void **state)
{
    (void)state;
    assert_true(decode_one(SAMPLE_S24_32_LE, 0xAB400000) == 0.5F);
    assert_true(decode_one(SAMPLE_S24_32_LE, 0x00C00000) == -0.5F);
}

static void floats_pass_unless_they_are_not_finite(void **state)
{
    (void)state;
    const float given[] = {0.25F, -3, NAN, -INFINITY};
    const float expected[] = {0.25F, -3, 0, 0};
    float samples[4];
    sample_decode(SAMPLE_F32_LE, samples, given, 4);
    assert_memory_equal(samples, expected, sizeof expected);
    sample_encode(SAMPLE_F32_LE, samples, given, 2);
    assert_memory_equal(samples, expected, sizeof expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_16_bit_value_survives_every_wide_format),
        cmocka_unit_test(integers_round_to_nearest),
        cmocka_unit_test(overloads_clamp_and_never_wrap),
        cmocka_unit_test(nan_is_silence_in_every_format_that_cannot_hold_it),
        cmocka_unit_test(strides_give_the_same_samples_and_leave_the_gaps_alone),
        cmocka_unit_test(a_padding_byte_is_ignored),
        cmocka_unit_test(floats_pass_unless_they_are_not_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
