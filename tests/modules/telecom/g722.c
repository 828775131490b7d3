#include "support/tools.h"

#include <signal.h>

enum {
    RATE = 16000,
    LENGTH = 48000,
};

typedef struct Bytes {
    char *data;
    size_t count;
} Bytes;

typedef struct Case {
    DSPTaskList list;
    uint32_t block;
} Case;

/* Every block divides LENGTH. */
static const Case cases[] = {
    {kdspRealTimeList, 80},
    {kdspRealTimeList, 75},
    {kdspTimeshareList, 3},
    {kdspTimeshareList, 6000},
};

static Bytes bytes_read(const char *path)
{
    Bytes bytes = {0};
    bytes.data = scratch_read(path, &bytes.count);
    return bytes;
}

/* Speech, then a square wave at full scale, whose overshoot must clip and not wrap round. Writes
 * plain.f32, and what ffmpeg makes of it: theirs.g722 and theirs.f32. */
static void references_make(void)
{
    speech_make("speech.s16", RATE);
    shell("sox -r 16000 -c 1 speech.s16 plain.f32 trim 0 3");
    Signal plain = raw_read("plain.f32");
    assert_int_equal(plain.length, LENGTH);
    for (size_t i = LENGTH - RATE / 4; i < LENGTH; i++)
        plain.samples[i] = i / 20 % 2 ? 1.5F : -1.5F;
    raw_write("plain.f32", plain);
    signal_free(plain);
    shell(FFMPEG "-f f32le -ar 16000 -i plain.f32 theirs.g722;" FFMPEG
                 "-i theirs.g722 -f f32le theirs.f32");
}

/* Streams a file through a module, to its end. */
static Bytes convert(DSPDevice *device, const char *module, Case how, const char *path)
{
    Bytes in = bytes_read(path);
    Stream stream = stream_new(device, module, OPTIONS(.scale = how.block, .rate = RATE));
    ok(DSPFIFOWrite(stream.in, in.data, in.count, NULL));
    ok(DSPFIFOFinish(stream.in));
    free(in.data);
    task_start_in(stream.task, how.list);
    if (how.list == kdspRealTimeList)
        ok(DSPStepFrames(device, LENGTH / how.block + 1));
    assert_stopped(stream.task, kdspStopFinished);

    Bytes out = {malloc(DSPFIFOGetSize(stream.out)), 0};
    ok(DSPFIFORead(stream.out, out.data, DSPFIFOGetSize(stream.out), &out.count));
    ok(DSPDisposeTask(stream.task));
    return out;
}

/* A block that does not end on a word can leave the last few samples behind. */
static void assert_converts(const char *module, const char *from, const char *to, size_t slack)
{
    DSPDevice *device = mono_device();
    Bytes expected = bytes_read(to);
    for (const Case *how = cases; how < cases + COUNT(cases); how++) {
        Bytes out = convert(device, module, *how, from);
        assert_in_range(out.count, expected.count - (how->block % 8 ? slack : 0), expected.count);
        for (size_t i = 0; i < out.count; i++)
            if (out.data[i] != expected.data[i])
                fail_test("with a block of %u, byte %zu differs", how->block, i);
        free(out.data);
    }
    free(expected.data);
}

static void we_encode_and_decode_as_ffmpeg_does_bit_for_bit(void **state)
{
    (void)state;
    references_make();
    assert_converts("g722_encode", "plain.f32", "theirs.g722", 0);
    assert_converts("g722_decode", "theirs.g722", "theirs.f32", 7 * sizeof(float));
}

static uint32_t latency_of(DSPDevice *device, const char *module)
{
    DSPTask *task = task_new(device, module);
    return module_info(module_load(task, module, OPTIONS(.rate = RATE))).latency;
}

static void ffmpeg_gets_our_speech_back_after_the_declared_latency(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    speech_make("speech.f32", RATE);
    shell("sox -r 16000 -c 1 speech.f32 plain.f32 trim 0 3");
    Bytes ours = convert(device, "g722_encode", cases[0], "plain.f32");
    scratch_write_bytes("ours.g722", ours.data, ours.count);
    free(ours.data);
    shell(FFMPEG "-i ours.g722 -f f32le back.f32");

    Signal plain = raw_read("plain.f32");
    Signal back = raw_read("back.f32");
    size_t latency = latency_of(device, "g722_encode") + latency_of(device, "g722_decode");
    double power = 0;
    double error = 0;
    assert_int_equal(back.length, LENGTH);
    for (size_t i = 0; i + latency < LENGTH; i++) {
        power += pow(plain.samples[i], 2);
        error += pow(back.samples[i + latency] - plain.samples[i], 2);
    }
    assert_below(to_db(sqrt(error / power)), -25);
    signal_free(plain);
    signal_free(back);
}

static void an_empty_fifo_is_silence_and_loses_nothing(void **state)
{
    (void)state;
    static const float silence[80];
    static float garbage[1000];
    const char *codes = (const char *)garbage;
    noise(garbage, COUNT(garbage), 1);
    scratch_write_bytes("garbage.g722", garbage, sizeof garbage);
    DSPDevice *device = mono_device();
    Bytes unbroken = convert(device, "g722_decode", cases[0], "garbage.g722");
    const float *expected = (const float *)unbroken.data;
    Stream stream = stream_new(device, "g722_decode", OPTIONS(.rate = RATE));
    task_start_in(stream.task, kdspRealTimeList);

    ok(DSPFIFOWrite(stream.in, codes, 2003, NULL));
    ok(DSPStepFrames(device, 51));
    assert_fifo_gives(stream.out, expected, 4000);
    assert_fifo_gives(stream.out, silence, COUNT(silence));
    ok(DSPFIFOWrite(stream.in, codes + 2003, 1997, NULL));
    ok(DSPStepFrames(device, 50));
    assert_fifo_gives(stream.out, expected + 4000, 4000);
    free(unbroken.data);
}

static void another_rate_is_refused(void **state)
{
    (void)state;
    DSPTask *task = task_new(mono_device(), "wrong");
    assert_int_not_equal(DSPLoadModule(task, "g722_encode", NULL, NULL), kdspNoError);
    assert_contains(DSPGetLastError(), "16000 Hz, not 48000");
}

static void spandsp_allocates_nothing_in_a_frame(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    print_message("a sanitizer's allocator cannot be watched\n");
    skip();
#endif
    Process daemon;
    setenv("LD_PRELOAD", BUILD_DIR "/tests/fixtures/liballocation_alarm.so", 1);
    daemon_start(&daemon, ARGV("--rate", "16000", "--frame", "160", "--channels", "1"));
    unsetenv("LD_PRELOAD");
    DSPDevice *device = device_join();
    DSPTask *task = task_new(device, "line");
    DSPModule *dialer =
        module_load(task, "dtmf_encode", OPTIONS(.parameters = "{\"digits\": \"5\"}"));
    DSPModule *encoder = module_load(task, "g722_encode", NULL);
    DSPModule *decoder = module_load(task, "g722_decode", NULL);
    DSPModule *listener = module_load(task, "dtmf_decode", NULL);
    join(section(dialer, "out"), section(encoder, "in"));
    join(section(encoder, "out"), section(decoder, "in"));
    join(section(decoder, "out"), section(listener, "in"));
    task_start_in(task, kdspRealTimeList);
    assert_ptr_equal(inbox_await(device, kdspModuleMessage)->message.module, listener);

    /* Threads may free what they like as they end, so this one is not given the chance. */
    process_stop(&daemon, SIGKILL);
    assert_null(strstr(daemon.err.text, "ALLOCATION"));
    process_free(&daemon);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(we_encode_and_decode_as_ffmpeg_does_bit_for_bit),
        api_test(ffmpeg_gets_our_speech_back_after_the_declared_latency),
        api_test(an_empty_fifo_is_silence_and_loses_nothing),
        api_test(another_rate_is_refused),
        api_test(spandsp_allocates_nothing_in_a_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
