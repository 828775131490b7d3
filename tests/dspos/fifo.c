/* FIFOs: words, conditions, links, swaps and several readers. */
#include "support/fixture.h"

#include <pthread.h>
#include <sched.h>

enum {
    BLOCK = FRAME * sizeof(float),
    LENGTH = 8 * FRAME
};

static float sound[LENGTH];

/* A `pass` whose FIFOs hold that many blocks. */
static Stream pass_between(DSPDevice *device, size_t in_blocks, size_t out_blocks)
{
    Stream stream = {.task = task_new(device, "pass")};
    stream.module = module_load(stream.task, "pass", NULL);
    ok(DSPNewFIFO(section(stream.module, "in"), in_blocks * BLOCK, &stream.in));
    ok(DSPNewFIFO(section(stream.module, "out"), out_blocks * BLOCK, &stream.out));
    task_start_in(stream.task, kdspRealTimeList);
    return stream;
}

/* Steps one frame, and checks which messages it brings. The list ends with kdspUnknownMessage. */
#define step_and_hear(DEVICE, ...) \
    step_and_check(DEVICE, (DSPMessageKind[]){__VA_ARGS__, kdspUnknownMessage})
static const Inbox *step_and_check(DSPDevice *device, const DSPMessageKind *kinds)
{
    ok(DSPStepFrames(device, 1));
    const Inbox *inbox = inbox_take(device);
    size_t count = 0;
    for (; kinds[count] && count < inbox->count; count++)
        assert_int_equal(inbox->items[count].message.kind, kinds[count]);
    assert_true(inbox->count == count && !kinds[count]);
    return inbox;
}

static void the_dsp_takes_whole_words(void **state)
{
    (void)state;
    static const int8_t codes[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    DSPDevice *device = mono_device();
    Stream stream = stream_new(device, "decode", OPTIONS(.scale = 8));
    task_start_in(stream.task, kdspRealTimeList);
    ok(DSPFIFOWrite(stream.in, codes, 6, NULL));
    ok(DSPStepFrames(device, 1));
    assert_int_equal(DSPFIFOGetReadCount(stream.in), 2);
    ok(DSPFIFOWrite(stream.in, codes + 6, 3, NULL));
    ok(DSPStepFrames(device, 1));
    ok(DSPFIFOFinish(stream.in));
    ok(DSPStepFrames(device, 5));

    float expected[24] = {1, 2, 3, 4, [8] = 5, 6, 7, 8, [16] = 9};
    for (size_t i = 0; i < COUNT(expected); i++)
        expected[i] /= 128;
    assert_fifo_gives(stream.out, expected, COUNT(expected));
    assert_stopped(stream.task, kdspStopFinished);
    assert_true(DSPFIFOIsFinished(stream.out) && DSPFIFOGetReadCount(stream.out) == 0);
}

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

static void a_count_comes_with_the_time_of_the_last_move(void **state)
{
    (void)state;
    int64_t moved_ns = -1;
    DSPDevice *device = mono_device();
    Stream stream = pass_between(device, 4, 4);
    ok(DSPFIFOWrite(stream.in, sound, 3 * BLOCK, NULL));
    assert_int_equal(DSPFIFOGetTimedCount(stream.in, &moved_ns), 3 * BLOCK);
    assert_int_equal(moved_ns, 0);
    for (size_t i = 1; i <= 2; i++) {
        int64_t before_ns = now_ns();
        ok(DSPStepFrames(device, 1));
        assert_int_equal(DSPFIFOGetTimedCount(stream.in, &moved_ns), (3 - i) * BLOCK);
        assert_in_range(moved_ns, before_ns, now_ns());
        assert_int_equal(DSPFIFOGetTimedCount(stream.out, &moved_ns), i * BLOCK);
        assert_in_range(moved_ns, before_ns, now_ns());
    }
}

static void a_ring_may_wrap_inside_a_sample(void **state)
{
    (void)state;
    enum {
        CHANNELS = 3,
        SCALE = 20,
        SAMPLES = CHANNELS * SCALE
    };
    DSPDevice *device = mono_device();
    Stream stream = {.task = task_new(device, "pass")};
    stream.module = module_load(stream.task, "pass", OPTIONS(.channels = CHANNELS, .scale = SCALE));
    ok(DSPNewFIFO(section(stream.module, "in"), (SAMPLES + 1) * sizeof(float), &stream.in));
    ok(DSPNewFIFO(section(stream.module, "out"), (SAMPLES + 2) * sizeof(float) - 3, &stream.out));
    assert_int_equal(DSPFIFOGetSize(stream.out), (SAMPLES + 2) * sizeof(float));
    task_start_in(stream.task, kdspRealTimeList);
    for (size_t at = 0; at + SAMPLES <= LENGTH; at += SAMPLES) {
        fifo_put(stream.in, sound + at, SAMPLES);
        ok(DSPStepFrames(device, 1));
        assert_fifo_gives(stream.out, sound + at, SAMPLES);
    }
}

static void reading_reports_low_empty_and_underrun(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream stream = pass_between(device, 4, 16);
    ok(DSPFIFOSetMessageMode(stream.in, kdspFIFOLow | kdspFIFOEmpty | kdspFIFOUnderrun));
    ok(DSPFIFOSetMessageThreshold(stream.in, BLOCK, BLOCK));
    fifo_put(stream.in, sound, 3 * (size_t)FRAME);
    step_and_hear(device, kdspUnknownMessage);
    const DSPMessage *low = &step_and_hear(device, kdspFIFOLowMessage)->items[0].message;
    assert_true(low->fifo == stream.in && low->task == stream.task && low->frame == 1);
    step_and_hear(device, kdspFIFOEmptyMessage);
    step_and_hear(device, kdspFIFOUnderrunMessage);
    step_and_hear(device, kdspUnknownMessage);
    fifo_put(stream.in, sound, 100);
    step_and_hear(device, kdspFIFOLowMessage, kdspFIFOEmptyMessage, kdspFIFOUnderrunMessage);

    assert_fifo_gives(stream.out, sound, 3 * (size_t)FRAME);
    assert_fifo_gives(stream.out, NULL, 2 * (size_t)FRAME);
    assert_fifo_gives(stream.out, sound, 100);
    assert_fifo_gives(stream.out, NULL, FRAME - 100);
}

static void writing_reports_high_full_and_overrun(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream stream = pass_between(device, 8, 3);
    fifo_put(stream.in, sound, LENGTH);
    ok(DSPFIFOSetMessageMode(stream.out, kdspFIFOHigh | kdspFIFOFull | kdspFIFOOverrun));
    step_and_hear(device, kdspUnknownMessage);
    step_and_hear(device, kdspFIFOHighMessage);
    step_and_hear(device, kdspFIFOFullMessage);
    step_and_hear(device, kdspFIFOOverrunMessage);
    step_and_hear(device, kdspUnknownMessage);
    assert_int_equal(section_info(section(stream.module, "out")).fifo_depth, 3 * BLOCK);
    assert_fifo_gives(stream.out, sound, 3 * (size_t)FRAME);
    step_and_hear(device, kdspUnknownMessage);
    assert_fifo_gives(stream.out, sound + 5 * (size_t)FRAME, FRAME);
}

static void each_condition_can_stop_the_task(void **state)
{
    (void)state;
    static const struct {
        uint32_t in_mode, out_mode;
        DSPStopReason reason;
        uint64_t runs;
    } cases[] = {
        {kdspSetTaskInactiveOnEmpty, 0, kdspStopFIFOEmpty, 2},
        {kdspSetTaskInactiveOnUnderrun, 0, kdspStopFIFOUnderrun, 3},
        {0, kdspSetTaskInactiveOnFull, kdspStopFIFOFull, 4},
        {0, kdspSetTaskInactiveOnOverrun, kdspStopFIFOOverrun, 5},
    };
    DSPDevice *device = mono_device();
    for (size_t i = 0; i < COUNT(cases); i++) {
        Stream stream = pass_between(device, 2, 4);
        fifo_put(stream.in, sound, 2 * (size_t)FRAME);
        ok(DSPFIFOSetMessageMode(stream.in, cases[i].in_mode));
        ok(DSPFIFOSetMessageMode(stream.out, cases[i].out_mode));
        ok(DSPStepFrames(device, 10));
        assert_stopped(stream.task, cases[i].reason);
        assert_int_equal(task_info(stream.task).runs, cases[i].runs);
        assert_fifo_gives(stream.out, sound, 2 * (size_t)FRAME);
    }
}

static void linked_buffers_play_with_no_gap(void **state)
{
    (void)state;
    enum {
        PART = FRAME + 80
    };
    DSPDevice *device = mono_device();
    Stream stream = pass_between(device, 2, 8);
    DSPFIFO *buffers[2] = {stream.in};
    ok(DSPNewSpareFIFO(device, 2 * (size_t)BLOCK, &buffers[1]));
    fifo_put(buffers[0], sound, PART);
    for (size_t part = 1; part < LENGTH / PART; part++) {
        fifo_put(buffers[part % 2], sound + part * PART, PART);
        ok(DSPFIFOLink(buffers[1 - part % 2], buffers[part % 2]));
        refused(DSPFIFOLink(buffers[part % 2], buffers[1 - part % 2]), kdspWrongState, "in use");
        const Inbox *inbox = NULL;
        do
            ok(DSPStepFrames(device, 1));
        while ((inbox = inbox_take(device))->count == 0);
        assert_int_equal(inbox->items[0].message.kind, kdspFIFOLinkMessage);
        assert_ptr_equal(inbox->items[0].message.fifo, buffers[1 - part % 2]);
    }
    ok(DSPStepFrames(device, 8 - task_info(stream.task).runs));
    assert_fifo_gives(stream.out, sound, LENGTH);
}

static void a_swap_and_a_reset_fall_between_frames(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream stream = pass_between(device, 8, 8);
    DSPFIFO *spare = NULL;
    ok(DSPNewSpareFIFO(device, sizeof sound, &spare));
    fifo_put(stream.in, sound, LENGTH);
    fifo_put(spare, sound + 1, LENGTH - 1);
    ok(DSPStepFrames(device, 1));
    ok(DSPFIFOSwap(stream.in, spare));
    ok(DSPStepFrames(device, 1));
    ok(DSPFIFOReset(spare));
    assert_int_equal(DSPFIFOGetWriteCount(spare), sizeof sound);
    ok(DSPStepFrames(device, 1));
    ok(DSPDisposeFIFO(spare));
    ok(DSPStepFrames(device, 1));
    assert_fifo_gives(stream.out, sound, FRAME);
    assert_fifo_gives(stream.out, sound + 1, FRAME);
    assert_fifo_gives(stream.out, NULL, 2 * (size_t)FRAME);
    assert_fifo_gives(stream.in, sound + FRAME, LENGTH - FRAME);
}

static void the_slowest_reader_holds_the_writer_back(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream fast = pass_between(device, 8, 8);
    DSPTask *slow = task_new(device, "slow");
    DSPModule *pass = module_load(slow, "pass", OPTIONS(.scale = FRAME / 2));
    ok(DSPConnectFIFO(fast.in, section(pass, "in")));
    DSPFIFO *slow_out = fifo_on(section(pass, "out"));
    task_start_in(slow, kdspRealTimeList);
    fifo_put(fast.in, sound, LENGTH);
    ok(DSPStepFrames(device, 4));
    assert_int_equal(DSPFIFOGetWriteCount(fast.in), 2 * BLOCK);

    ok(DSPFIFOAddHostReader(fast.in));
    ok(DSPStepFrames(device, 4));
    assert_int_equal(DSPFIFOGetWriteCount(fast.in), 2 * BLOCK);
    assert_fifo_gives(fast.in, sound + 2 * (size_t)FRAME, 6 * (size_t)FRAME);
    assert_int_equal(DSPFIFOGetWriteCount(fast.in), 4 * BLOCK);
    ok(DSPDisposeTask(slow));
    assert_int_equal(DSPFIFOGetWriteCount(fast.in), 8 * BLOCK);
    assert_fifo_gives(fast.out, sound, LENGTH);
    assert_fifo_gives(slow_out, sound, LENGTH / 2);
}

/* AIAO to FIFO section, FIFO section to AIAO, and on through a FIFO into another task. */
static void fifos_join_modules_and_tasks(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *first = task_new(device, "first");
    DSPTask *second = task_new(device, "second");
    DSPModule *head = module_load(first, "pass", NULL);
    DSPModule *middle = module_load(first, "stream", NULL);
    DSPModule *tail = module_load(first, "pass", NULL);
    DSPModule *other = module_load(second, "pass", NULL);
    fifo_put(fifo_on(section(head, "in")), sound, LENGTH);
    join(section(head, "out"), section(middle, "in"));
    join(section(middle, "out"), section(tail, "in"));
    refused(DSPConnectSections(section(tail, "out"), section(other, "in"), kdspDirectConnection),
            kdspBadConnection, "different tasks");
    DSPFIFO *between = fifo_on(section(tail, "out"));
    ok(DSPConnectFIFO(between, section(other, "in")));
    DSPFIFO *out = fifo_on(section(other, "out"));
    task_start_in(first, kdspRealTimeList);
    task_start_in(second, kdspRealTimeList);
    ok(DSPStepFrames(device, LENGTH / FRAME));
    assert_fifo_gives(out, sound, LENGTH);
    assert_int_equal(section_info(section(tail, "in")).secondary, kdspInFIFO);
    assert_int_equal(DSPFIFOWrite(between, sound, 4, NULL), kdspWrongState);
}

static void a_fifo_made_for_a_connection_looks_after_itself(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *tasks[] = {task_new(device, "first"), task_new(device, "second")};
    DSPModule *first = module_load(tasks[0], "stream", NULL);
    DSPModule *second = module_load(tasks[1], "stream", NULL);
    DSPFIFO *in = fifo_on(section(first, "in"));
    DSPFIFO *out = fifo_on(section(second, "out"));
    join(section(first, "out"), section(second, "in"));
    for (size_t i = 0; i < 2; i++)
        ok(DSPInsertTask(tasks[i], kdspRealTimeList, kdspTailInsert, NULL));
    /* It carries one stream after another, and at any gear. */
    for (uint32_t round = 0; round < 3; round++) {
        ok(StdSndSetSampleAndFrameRate(device, 48000, round < 2 ? FRAME : kdspMaxFrame));
        ok(DSPFIFOReset(in));
        fifo_put(in, sound, LENGTH);
        ok(DSPFIFOFinish(in));
        ok(DSPSetTaskActive(tasks[1]));
        ok(DSPStepFrames(device, 1));
        ok(DSPSetTaskActive(tasks[0]));
        ok(DSPStepFrames(device, 10));
        assert_stopped(tasks[1], kdspStopFinished);
        assert_fifo_gives(out, sound, LENGTH);
    }
}

static void a_swap_works_before_insertion(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream stream = stream_new(device, "pass", NULL);
    DSPFIFO *spare = NULL;
    ok(DSPNewSpareFIFO(device, BLOCK, &spare));
    fifo_put(stream.in, sound, FRAME);
    ok(DSPFIFOSwap(stream.in, spare));
    assert_fifo_gives(stream.in, sound, FRAME);
    refused(DSPConnectFIFO(spare, section(module_load(stream.task, "pass", NULL), "out")),
            kdspSectionsDoNotMatch, "together move 1920");
}

static void sections_that_do_not_match_are_refused(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "task");
    DSPModule *mono = module_load(task, "pass", NULL);
    DSPModule *stereo = module_load(task, "pass", OPTIONS(.id = "stereo", .channels = 2));
    DSPModule *brief = module_load(task, "pass", OPTIONS(.id = "brief", .scale = 100));
    DSPModule *bytes = module_load(task, "decode", NULL);
    DSPSection *out = section(mono, "out");
    refused(DSPConnectSections(out, section(stereo, "in"), kdspDirectConnection),
            kdspSectionsDoNotMatch, "stereo.in (2 x 240 float32)");
    refused(DSPConnectSections(out, section(brief, "in"), kdspDirectConnection),
            kdspSectionsDoNotMatch, "brief.in (1 x 100 float32)");
    refused(DSPConnectSections(out, section(bytes, "in"), kdspDirectConnection),
            kdspSectionsDoNotMatch, "bytes");
    refused(DSPConnectChannels(out, 0, section(stereo, "in"), 2, 1, kdspDirectConnection),
            kdspSectionsDoNotMatch, "no channel 2");
    refused(DSPConnectSections(section(brief, "in"), out, kdspDirectConnection), kdspBadConnection,
            "from an output");
    refused(DSPNewFIFO(out, BLOCK - 4, &(DSPFIFO *){0}), kdspSectionsDoNotMatch, "holds only");
    refused(DSPConnectFIFO(fifo_on(out), section(stereo, "in")), kdspSectionsDoNotMatch,
            "stereo.in");
}

enum {
    THREADED_BYTES = 1 << 20
};

static void *write_counting(void *fifo)
{
    for (size_t written = 0; written < THREADED_BYTES;) {
        uint8_t bytes[61];
        size_t done = 0;
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)((written + i) % 251);
        if (DSPFIFOWrite(fifo, bytes, sizeof bytes, &done) == kdspNoError && done == 0)
            sched_yield();
        written += done;
    }
    return NULL;
}

static void one_thread_writes_while_another_reads(void **state)
{
    (void)state;
    DSPFIFO *fifo = NULL;
    pthread_t writer;
    ok(DSPNewSpareFIFO(mono_device(), 20000, &fifo));
    assert_int_equal(pthread_create(&writer, NULL, write_counting, fifo), 0);
    size_t wrong = 0;
    for (size_t read = 0; read < THREADED_BYTES;) {
        const void *data = NULL;
        size_t bytes = 0;
        ok(DSPFIFOBeginRead(fifo, &data, &bytes));
        for (size_t i = 0; i < bytes; i++)
            wrong += ((const uint8_t *)data)[i] != read++ % 251;
        ok(DSPFIFOEndRead(fifo, bytes));
        if (bytes == 0)
            sched_yield();
    }
    pthread_join(writer, NULL);
    assert_int_equal(wrong, 0);
}

int main(void)
{
    noise(sound, LENGTH, 5);
    const struct CMUnitTest tests[] = {
        api_test(the_dsp_takes_whole_words),
        api_test(a_count_comes_with_the_time_of_the_last_move),
        api_test(a_ring_may_wrap_inside_a_sample),
        api_test(reading_reports_low_empty_and_underrun),
        api_test(writing_reports_high_full_and_overrun),
        api_test(each_condition_can_stop_the_task),
        api_test(linked_buffers_play_with_no_gap),
        api_test(a_swap_and_a_reset_fall_between_frames),
        api_test(the_slowest_reader_holds_the_writer_back),
        api_test(fifos_join_modules_and_tasks),
        api_test(a_fifo_made_for_a_connection_looks_after_itself),
        api_test(a_swap_works_before_insertion),
        api_test(sections_that_do_not_match_are_refused),
        api_test(one_thread_writes_while_another_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
