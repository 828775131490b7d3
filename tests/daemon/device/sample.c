/* Sample conversions. */
#include "device/sample.h"

#include "support/test.h"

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

static void every_16_bit_value_survives_every_format(void **state)
{
    (void)state;
    enum {
        COUNT = 1 << 16
    };
    static int16_t values[COUNT];
    static int16_t survivors[COUNT];
    static float samples[COUNT];
    static char encoded[4 * COUNT];
    for (int i = 0; i < COUNT; i++)
        values[i] = (int16_t)(i + INT16_MIN);
    for (SampleFormat format = 0; format < SAMPLE_FORMATS; format++) {
        sample_decode(SAMPLE_S16, samples, values, COUNT);
        sample_encode(format, encoded, samples, COUNT);
        memset(samples, 0, sizeof samples);
        sample_decode(format, samples, encoded, COUNT);
        sample_encode(SAMPLE_S16, survivors, samples, COUNT);
        assert_memory_equal(survivors, values, sizeof values);
    }
}

static void integers_round_to_nearest(void **state)
{
    (void)state;
    assert_int_equal(encode_one(SAMPLE_S16, 100.4F / 32768), 100);
    assert_int_equal(encode_one(SAMPLE_S16, 100.6F / 32768), 101);
    assert_int_equal(encode_one(SAMPLE_S16, -100.4F / 32768), -100);
    assert_int_equal(encode_one(SAMPLE_S16, -100.6F / 32768), -101);
    assert_int_equal(encode_one(SAMPLE_S24_PACKED, -100.6F / 8388608), -101);
    assert_int_equal(encode_one(SAMPLE_S24, 100.6F / 8388608), 101);
    assert_int_equal(encode_one(SAMPLE_S32, 0.5F), 1 << 30);
}

static void overloads_clamp_and_never_wrap(void **state)
{
    (void)state;
    static const int32_t largest[SAMPLE_FORMATS] = {[SAMPLE_S32] = INT32_MAX,
                                                    [SAMPLE_S24_PACKED] = 0x7FFFFF,
                                                    [SAMPLE_S24] = 0x7FFFFF,
                                                    [SAMPLE_S16] = INT16_MAX};
    static const float overloads[] = {1, 1.5F, 1e30F, INFINITY};
    for (SampleFormat format = SAMPLE_S32; format < SAMPLE_FORMATS; format++) {
        for (size_t i = 0; i < sizeof overloads / sizeof *overloads; i++) {
            assert_int_equal(encode_one(format, overloads[i]), largest[format]);
            assert_int_equal(encode_one(format, -overloads[i]), -largest[format] - 1);
        }
        assert_int_equal(encode_one(format, NAN), 0);
    }
}

static void a_padding_byte_is_ignored(void **state)
{
    (void)state;
    assert_true(decode_one(SAMPLE_S24, 0xAB400000) == 0.5F);
    assert_true(decode_one(SAMPLE_S24, 0x00C00000) == -0.5F);
}

static void floats_pass_unless_they_are_not_finite(void **state)
{
    (void)state;
    const float given[] = {0.25F, -3, NAN, -INFINITY};
    const float expected[] = {0.25F, -3, 0, 0};
    float samples[4];
    sample_decode(SAMPLE_FLOAT, samples, given, 4);
    assert_memory_equal(samples, expected, sizeof expected);
    sample_encode(SAMPLE_FLOAT, samples, given, 2);
    assert_memory_equal(samples, expected, sizeof expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_16_bit_value_survives_every_format),
        cmocka_unit_test(integers_round_to_nearest),
        cmocka_unit_test(overloads_clamp_and_never_wrap),
        cmocka_unit_test(a_padding_byte_is_ignored),
        cmocka_unit_test(floats_pass_unless_they_are_not_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
