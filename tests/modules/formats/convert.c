#include "modules/measure.h"

#include "support/process.h"

enum {
    CODES = 256,
    LENGTH = 1024
};

/* A format, and what sox calls it. */
typedef struct Format {
    const char *name, *encoding;
    size_t width;
    const char *order;
} Format;

static const Format linear_formats[] = {
    {"u8", "unsigned", 1, "-L"},  {"s8", "signed", 1, "-L"},    {"s16le", "signed", 2, "-L"},
    {"s16be", "signed", 2, "-B"}, {"s24le", "signed", 3, "-L"}, {"s24be", "signed", 3, "-B"},
    {"s32le", "signed", 4, "-L"}, {"s32be", "signed", 4, "-B"}, {"f32le", "float", 4, "-L"},
    {"f32be", "float", 4, "-B"},  {"f64le", "float", 8, "-L"},  {"f64be", "float", 8, "-B"},
};
static const Format laws[] = {{"mulaw", "mu-law", 1, "-L"}, {"alaw", "a-law", 1, "-L"}};
static const Format floats = {"f32le", "float", 4, "-L"};

/* The caller frees the result. */
static void *sox_convert(Format from, Format to, const void *data, size_t count)
{
    static const char *const bits[] = {[1] = "8", "16", "24", "32", [8] = "64"};
    Process sox;
    scratch_write_bytes("in.raw", data, count * from.width);
    const char *const *command =
        ARGV("sox", "-D", "-r", "8000", "-c", "1", "-e", from.encoding, "-b", bits[from.width],
             from.order, "in.raw", "-e", to.encoding, "-b", bits[to.width], to.order, "out.raw");
    assert_int_equal(process_run(&sox, command), 0);
    process_free(&sox);
    size_t bytes = 0;
    char *converted = scratch_read("out.raw", &bytes);
    assert_int_equal(bytes, count * to.width);
    return converted;
}

static Stream unpacker_new(DSPDevice *device, const char *format)
{
    return stream_new(device, "convert",
                      OPTIONS(.parameters = formatted("{\"from\": \"%s\"}", format)));
}

static Stream packer_new(DSPDevice *device, const char *format)
{
    return stream_new(device, "convert_out",
                      OPTIONS(.parameters = formatted("{\"to\": \"%s\"}", format)));
}

/* Runs a stream on all of `in`, checks how its output begins, and disposes of it. */
static void assert_converts(DSPDevice *device, Stream stream, const void *in, size_t in_bytes,
                            const void *expected, size_t bytes)
{
    static uint8_t out[1 << 16];
    size_t done = 0;
    task_start_in(stream.task, kdspRealTimeList);
    ok(DSPFIFOWrite(stream.in, in, in_bytes, NULL));
    ok(DSPStepFrames(device, in_bytes / device_info(device).frame + 2));
    ok(DSPFIFORead(stream.out, out, bytes, &done));
    assert_int_equal(done, bytes);
    assert_memory_equal(out, expected, bytes);
    ok(DSPDisposeTask(stream.task));
    ok(DSPDisposeFIFO(stream.in));
    ok(DSPDisposeFIFO(stream.out));
}

static void assert_packs(DSPDevice *device, const char *format, const float *samples, size_t count,
                         const void *bytes, size_t width)
{
    assert_converts(device, packer_new(device, format), samples, count * sizeof *samples, bytes,
                    count * width);
}

static void assert_unpacks(DSPDevice *device, const char *format, const void *bytes, size_t width,
                           const float *samples, size_t count)
{
    assert_converts(device, unpacker_new(device, format), bytes, count * width, samples,
                    count * sizeof *samples);
}

static void assert_agrees_with_sox(DSPDevice *device, Format format, const float *samples,
                                   size_t count)
{
    void *packed = sox_convert(floats, format, samples, count);
    float *unpacked = sox_convert(format, floats, packed, count);
    assert_packs(device, format.name, samples, count, packed, format.width);
    assert_unpacks(device, format.name, packed, format.width, unpacked, count);
    free(packed);
    free(unpacked);
}

/* The samples have 24 bits, which sox holds exactly, and are odd, so that none is a tie. */
static void linear_formats_agree_with_sox(void **state)
{
    (void)state;
    float samples[3 * LENGTH];
    for (size_t i = 0; i < COUNT(samples); i++)
        samples[i] = (float)((int32_t)random_between(-0x7fffff, 0x7fffff) | 1) * 0x1p-23F;
    DSPDevice *device = device_with(.channels = 3, .frame = 241);
    for (size_t f = 0; f < COUNT(linear_formats); f++)
        assert_agrees_with_sox(device, linear_formats[f], samples, COUNT(samples));
}

static void every_code_of_both_laws_agrees_with_sox(void **state)
{
    (void)state;
    uint8_t codes[CODES];
    for (size_t i = 0; i < CODES; i++)
        codes[i] = (uint8_t)i;
    DSPDevice *device = mono_device();
    for (size_t f = 0; f < COUNT(laws); f++) {
        float *levels = sox_convert(laws[f], floats, codes, CODES);
        assert_unpacks(device, laws[f].name, codes, 1, levels, CODES);
        assert_agrees_with_sox(device, laws[f], levels, CODES);
        free(levels);
    }
}

/* A quarter of a step above each level of the law's own resolution, which is off every threshold.
 */
static void every_level_of_both_laws_agrees_with_sox(void **state)
{
    (void)state;
    static float levels[1 << 14];
    DSPDevice *device = mono_device();
    for (size_t f = 0; f < COUNT(laws); f++) {
        size_t count = COUNT(levels) >> f;
        for (size_t i = 0; i < count; i++) {
            double steps = (double)i - (double)count / 2;
            double nudge = steps < 0 && strcmp(laws[f].name, "mulaw") == 0 ? -0.25 : 0.25;
            levels[i] = (float)((steps + nudge) * 2 / (double)count);
        }
        assert_agrees_with_sox(device, laws[f], levels, count);
    }
}

static void integers_round_to_nearest_and_clip(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    const float step = 0x1p-15F;
    assert_packs(device, "s16le",
                 (float[]){0.49F * step, 0.51F * step, -0.49F * step, -1.6F * step}, 4,
                 "\0\0\1\0\0\0\xfe\xff", 2);

    const float loud[] = {1, -1, 3e38F, -3e38F};
    assert_packs(device, "u8", loud, 4, "\xff\0\xff\0", 1);
    assert_packs(device, "s16be", loud, 4, "\x7f\xff\x80\0\x7f\xff\x80\0", 2);
    assert_packs(device, "s24le", loud, 4, "\xff\xff\x7f\0\0\x80\xff\xff\x7f\0\0\x80", 3);
    assert_packs(device, "s32be", loud, 4, "\x7f\xff\xff\xff\x80\0\0\0\x7f\xff\xff\xff\x80\0\0\0",
                 4);
    assert_packs(device, "mulaw", loud, 4, "\x80\0\x80\0", 1);
    assert_packs(device, "alaw", loud, 4, "\xaa\x2a\xaa\x2a", 1);
}

static void a_fourth_byte_is_written_as_the_sign_and_never_read(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    const float samples[] = {-0x2p-23F, 0x10203p-23F};
    assert_packs(device, "s24_32le", samples, 2, "\xfe\xff\xff\xff\3\2\1\0", 4);
    assert_packs(device, "s24_32be", samples, 2, "\xff\xff\xff\xfe\0\1\2\3", 4);
    assert_unpacks(device, "s24_32le", "\xfe\xff\xff\0\3\2\1\xff", 4, samples, 2);
    assert_unpacks(device, "s24_32be", "\0\xff\xff\xfe\xff\1\2\3", 4, samples, 2);
}

static void floats_that_are_not_finite_become_silence(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    const float expected[] = {0, 0, 2.5F};
    assert_unpacks(device, "f32le", (float[]){NAN, -INFINITY, 2.5F}, 4, expected, 3);
    assert_unpacks(device, "f64le", (double[]){NAN, 1e300, 2.5}, 8, expected, 3);
}

static void an_underrun_is_silent_and_reported(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream stream = unpacker_new(device, "u8");
    ok(DSPFIFOSetMessageMode(stream.in, kdspFIFOUnderrun));
    task_start_in(stream.task, kdspRealTimeList);
    ok(DSPFIFOWrite(stream.in, "\0\x40\x80\xc0", 4, NULL));
    ok(DSPStepFrames(device, 1));
    assert_fifo_gives(stream.out, (float[FRAME]){-1, -0.5F, 0, 0.5F}, FRAME);
    inbox_await(device, kdspFIFOUnderrunMessage);
}

/* Sample n is -(n + 1) steps, in three bytes. */
static void put_countdown(DSPFIFO *fifo, size_t first_byte, size_t bytes)
{
    for (size_t b = first_byte; b < first_byte + bytes; b++)
        ok(DSPFIFOWrite(fifo, &(uint8_t){(uint8_t)(~(b / 3) >> 8 * (b % 3))}, 1, NULL));
}

static void bytes_that_trickle_in_stay_in_step_to_the_end(void **state)
{
    (void)state;
    enum {
        SAMPLES = 35,
        TRICKLE = 5
    };
    DSPDevice *device = mono_device();
    Stream stream = unpacker_new(device, "s24le");
    task_start_in(stream.task, kdspRealTimeList);
    for (size_t sent = 0; sent < 3 * SAMPLES; sent += TRICKLE) {
        put_countdown(stream.in, sent, TRICKLE);
        ok(DSPStepFrames(device, 1));
    }
    ok(DSPFIFOFinish(stream.in));
    ok(DSPStepFrames(device, 1));
    assert_stopped(stream.task, kdspStopFinished);

    int heard = 0;
    while (DSPFIFOGetReadCount(stream.out) > 0) {
        float sample = 0;
        fifo_get(stream.out, &sample, 1);
        if (sample != 0)
            assert_true(sample * 0x1p23F == (float)-++heard);
    }
    assert_int_equal(heard, SAMPLES);
}

/* The first frame takes all twenty bytes, and has room for seventeen samples. */
static void samples_read_early_are_played_before_the_end(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.rate = 8000, .frame = 17, .channels = 1);
    Stream stream = unpacker_new(device, "u8");
    task_start_in(stream.task, kdspRealTimeList);
    ok(DSPFIFOWrite(stream.in, (uint8_t[20]){0}, 20, NULL));
    ok(DSPFIFOFinish(stream.in));
    ok(DSPStepFrames(device, 3));
    assert_stopped(stream.task, kdspStopFinished);
    float heard[21];
    fifo_get(stream.out, heard, COUNT(heard));
    assert_true(heard[19] == -1 && heard[20] == 0);
}

static void an_overrun_drops_whole_samples(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream stream = packer_new(device, "s24le");
    ok(DSPDisposeFIFO(stream.out));
    ok(DSPNewFIFO(section(stream.module, "out"), 3 * FRAME + 20, &stream.out));
    task_start_in(stream.task, kdspRealTimeList);
    ok(DSPStepFrames(device, 3));
    assert_int_equal(DSPFIFOGetReadCount(stream.out), 3 * FRAME + 12);
}

static void every_shape_survives_a_round_trip(void **state)
{
    (void)state;
    static const CircuitShape shapes[] = {
        {8000, 17, 1}, {44100, 19, 2}, {48000, 16, 5}, {384000, 33, 64}};
    static float samples[4 * LENGTH];
    noise(samples, COUNT(samples), 1);
    for (size_t s = 0; s < COUNT(shapes); s++) {
        DSPDevice *device = device_with(.rate = shapes[s].rate, .frame = shapes[s].frame,
                                        .channels = shapes[s].channels, .no_admission = true);
        size_t count = COUNT(samples) - COUNT(samples) % (4 * shapes[s].channels);
        void *packed = sox_convert(floats, linear_formats[4], samples, count);
        assert_packs(device, "s24le", samples, count, packed, 3);
        assert_unpacks(device, "s24le", packed, 3, samples, count);
        free(packed);
        device_close(device);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(linear_formats_agree_with_sox),
        api_test(every_code_of_both_laws_agrees_with_sox),
        api_test(every_level_of_both_laws_agrees_with_sox),
        api_test(integers_round_to_nearest_and_clip),
        api_test(a_fourth_byte_is_written_as_the_sign_and_never_read),
        api_test(floats_that_are_not_finite_become_silence),
        api_test(an_underrun_is_silent_and_reported),
        api_test(bytes_that_trickle_in_stay_in_step_to_the_end),
        api_test(samples_read_early_are_played_before_the_end),
        api_test(an_overrun_drops_whole_samples),
        api_test(every_shape_survives_a_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
