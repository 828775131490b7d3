/* The timeshare list. */
#include "support/fixture.h"

#include <dirent.h>
#include <sched.h>
#include <stdio.h>

#define BLOCKS_OF(SAMPLES, ...) OPTIONS(.scale = (SAMPLES), .rate = 48000, __VA_ARGS__)

enum {
    FILE_SAMPLES = 1000003,
    SOUND_SAMPLES = 200 * FRAME
};

/* Feeds one FIFO and drains the other until the job has finished. Returns the samples that came. */
static size_t run_job(DSPDevice *device, DSPFIFO *in, DSPFIFO *out, const float *file,
                      float *result)
{
    size_t written = 0;
    size_t read = 0;
    ok(DSPFIFOSetMessageMode(in, kdspFIFOLow));
    ok(DSPFIFOSetMessageMode(out, kdspFIFOHigh));
    while (!DSPFIFOIsFinished(out) || DSPFIFOGetReadCount(out) > 0) {
        size_t put = 0;
        size_t got = 0;
        if (!DSPFIFOIsFinished(in))
            ok(DSPFIFOWrite(in, (const char *)file + written, FILE_SAMPLES * sizeof *file - written,
                            &put));
        written += put;
        if (put > 0 && written == FILE_SAMPLES * sizeof *file)
            ok(DSPFIFOFinish(in));
        ok(DSPFIFORead(out, (char *)result + read, DSPFIFOGetReadCount(out), &got));
        read += got;
        if (put == 0 && got == 0 && !DSPFIFOIsFinished(out))
            ok(DSPDispatchMessages(device, -1, NULL, NULL));
    }
    return read / sizeof *result;
}

static void a_job_finishes_a_file_while_sound_stays_exact(void **state)
{
    (void)state;
    static float file[FILE_SAMPLES];
    static float result[FILE_SAMPLES + 4096];
    static float sound[SOUND_SAMPLES];
    noise(file, FILE_SAMPLES, 1);
    noise(sound, SOUND_SAMPLES, 2);
    DSPDevice *device = device_with(.channels = 1, .realtime = true);
    Stream tap = tap_start(device);
    Stream player = player_start(device);
    ok(DSPSetTaskInactive(tap.task));
    ok(DSPSetTaskInactive(player.task));
    ok(DSPFIFOReset(tap.out));
    fifo_put(player.in, sound, SOUND_SAMPLES);
    ok(DSPFIFOFinish(player.in));
    ok(DSPTaskToSynchronize(tap.task, 0, true));
    ok(DSPTaskToSynchronize(player.task, 0, true));
    ok(DSPSynchronizeTasks(device));

    /* Two tasks with blocks of different sizes, and a FIFO between them. */
    Stream first = stream_new(device, "stream", BLOCKS_OF(1000, ));
    DSPTask *second = task_new(device, "second");
    DSPModule *tilt = module_load(second, "tilt", BLOCKS_OF(4096, ));
    ok(DSPConnectFIFO(first.out, section(tilt, "in")));
    DSPFIFO *out = fifo_on(section(tilt, "out"));
    task_start_in(second, kdspTimeshareList);
    task_start_in(first.task, kdspTimeshareList);
    assert_int_equal(run_job(device, first.in, out, file, result),
                     (FILE_SAMPLES + 4095) / 4096 * 4096);
    for (size_t i = 0; i < FILE_SAMPLES; i++)
        assert_true(result[i] == file[i] / 2 + (i ? file[i - 1] / 4 : 0));
    assert_stopped(second, kdspStopFinished);
    assert_int_equal(task_info(second).cost.reserved_ns, 0);

    assert_stopped(player.task, kdspStopFinished);
    assert_fifo_gives(tap.out, sound, SOUND_SAMPLES);
}

static void higher_priorities_go_first_and_equals_in_turn(void **state)
{
    (void)state;
    enum {
        BLOCK = 16,
        BLOCKS = 3
    };
    static const int priorities[] = {0, 5, 0, -1};
    static const float samples[BLOCK * BLOCKS];
    DSPDevice *device = mono_device();
    DSPTask *last = NULL;
    DSPFIFO *in = NULL;
    /* All read one FIFO, so all become ready at once. */
    ok(DSPNewSpareFIFO(device, sizeof samples, &in));
    for (size_t i = 0; i < COUNT(priorities); i++) {
        last = task_new(device, "job");
        DSPModule *module = module_load(last, "stream", BLOCKS_OF(BLOCK, ));
        ok(DSPSetParameter(module, "tag", (double)('a' + i)));
        ok(DSPConnectFIFO(in, section(module, "in")));
        ok(DSPSetTaskPriority(last, priorities[i]));
        task_start_in(last, kdspTimeshareList);
    }
    fifo_put(in, samples, COUNT(samples));
    ok(DSPFIFOFinish(in));
    assert_stopped(last, kdspStopFinished);

    char order[32] = "";
    const Inbox *inbox = inbox_take(device);
    for (size_t i = 0; i < inbox->count; i++)
        if (inbox->items[i].message.kind == kdspModuleMessage)
            order[strlen(order)] = (char)inbox->items[i].bytes[0];
    assert_string_equal(order, "bbbacacacddd");
}

/* Reads a file of the DSP's timeshare thread in /proc. */
static void read_thread_file(int pid, const char *name, char text[256])
{
    char path[320];
    snprintf(path, sizeof path, "/proc/%d/task", pid);
    DIR *threads = opendir(path);
    assert_non_null(threads);
    bool found = false;
    for (const struct dirent *thread = NULL; !found && (thread = readdir(threads));) {
        for (int pass = 0; pass < 1 + found; pass++) {
            snprintf(path, sizeof path, "/proc/%d/task/%.16s/%s", pid, thread->d_name,
                     pass ? name : "comm");
            FILE *file = fopen(path, "r");
            found |= file && fgets(text, 256, file) && strcmp(text, "rtm-timeshare\n") == 0;
            if (file)
                fclose(file);
        }
    }
    closedir(threads);
    assert_true(found);
}

static void a_task_waits_for_its_block_and_the_thread_sleeps(void **state)
{
    (void)state;
    static const float samples[100];
    DSPDevice *device = mono_device();
    Stream job = {.task = task_new(device, "job")};
    job.module = module_load(job.task, "stream", BLOCKS_OF(100, .parameters = "{\"tag\": 1}"));
    job.in = fifo_on(section(job.module, "in"));
    ok(DSPNewFIFO(section(job.module, "out"), sizeof samples, &job.out));
    task_start_in(job.task, kdspTimeshareList);
    fifo_put(job.in, samples, 99);
    ok(DSPStepFrames(device, 100));
    assert_int_equal(task_info(job.task).runs, 0);
    fifo_put(job.in, samples, 100);
    fifo_put(job.in, samples, 1);
    inbox_await(device, kdspModuleMessage);

    /* A second block is there, but no room for it. */
    char before[256];
    char after[256];
    int pid = device_info(device).pid;
    ok(DSPStepFrames(device, 100));
    do {
        sched_yield();
        read_thread_file(pid, "stat", before);
    } while (!strstr(before, ") S "));
    read_thread_file(pid, "schedstat", before);
    ok(DSPStepFrames(device, 10000));
    read_thread_file(pid, "schedstat", after);
    assert_string_equal(before, after);
    assert_int_equal(task_info(job.task).runs, 1);
    assert_fifo_gives(job.out, samples, 100);
    inbox_await(device, kdspModuleMessage);
}

static void a_fifo_inside_a_task_is_emptied_at_the_end(void **state)
{
    (void)state;
    static float samples[3000];
    noise(samples, COUNT(samples), 3);
    DSPTask *task = task_new(mono_device(), "job");
    DSPModule *first = module_load(task, "stream", BLOCKS_OF(1000, ));
    DSPModule *second = module_load(task, "stream", BLOCKS_OF(240, ));
    join(section(first, "out"), section(second, "in"));
    DSPFIFO *in = fifo_on(section(first, "in"));
    DSPFIFO *out = fifo_on(section(second, "out"));
    fifo_put(in, samples, COUNT(samples));
    ok(DSPFIFOFinish(in));
    task_start_in(task, kdspTimeshareList);
    assert_stopped(task, kdspStopFinished);
    assert_fifo_gives(out, samples, COUNT(samples));
}

static void nothing_waits_for_a_skipped_module_or_a_reader_that_left(void **state)
{
    (void)state;
    static const float samples[3 * FRAME];
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "job");
    DSPModule *first = module_load(task, "stream", OPTIONS(.parameters = "{\"tag\": 1}"));
    fifo_on(section(module_load(task, "pass", NULL), "in"));
    ok(DSPSetSkipCount(first, 1));
    DSPFIFO *in = fifo_on(section(first, "in"));
    DSPFIFO *out = NULL;
    ok(DSPNewFIFO(section(first, "out"), sizeof(float) * 2 * FRAME, &out));
    ok(DSPFIFOAddHostReader(out));
    DSPTask *idler = task_new(device, "idler");
    ok(DSPConnectFIFO(out, section(module_load(idler, "pass", NULL), "in")));
    task_start_in(task, kdspTimeshareList);
    for (int block = 0; block < 2; block++) {
        fifo_put(in, samples, FRAME);
        inbox_await(device, kdspModuleMessage);
        assert_fifo_gives(out, samples, FRAME);
    }
    fifo_put(in, samples, FRAME);
    ok(DSPDisposeTask(idler));
    inbox_await(device, kdspModuleMessage);
}

static void the_timeshare_figures_add_up(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.realtime = true);
    DSPDeviceInfo info = device_info(device);
    assert_int_equal(info.atu_ns, 0);
    /* With no FIFO to wait for, it takes all that it can get. */
    DSPTask *task = task_new(device, "greedy");
    module_load(task, "tone", BLOCKS_OF(4096, ));
    task_start_in(task, kdspTimeshareList);
    while (info.atu_ns == 0 && info.frames < 10000) {
        ok(DSPDispatchMessages(device, 50, NULL, NULL));
        info = device_info(device);
    }
    assert_true(info.atu_ns > 0 && info.used_ns > 0);
    assert_int_equal(info.ata_ns + info.atu_ns, info.att_ns);
    assert_int_equal(info.att_ns + info.used_ns, 5000000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(a_job_finishes_a_file_while_sound_stays_exact),
        api_test(higher_priorities_go_first_and_equals_in_turn),
        api_test(a_task_waits_for_its_block_and_the_thread_sleeps),
        api_test(a_fifo_inside_a_task_is_emptied_at_the_end),
        api_test(nothing_waits_for_a_skipped_module_or_a_reader_that_left),
        api_test(the_timeshare_figures_add_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
