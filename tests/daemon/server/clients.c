/* A client that behaves badly, or a daemon that dies, beside one that does neither. */
#include "support/fixture.h"
#include "support/wire.h"

#include "support/daemon.h"

#include <wire/fifo_layout.h>

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/pidfd.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    FRAMES = 50,
    LENGTH = FRAMES * FRAME
};

static float sound[LENGTH];

/* The good client installs a task, and hears it exactly. */
static void assert_unharmed(DSPDevice *device)
{
    Stream stream = stream_new(device, "pass", NULL);
    fifo_put(stream.in, sound, LENGTH);
    task_start_in(stream.task, kdspRealTimeList);
    ok(DSPStepFrames(device, FRAMES));
    assert_fifo_gives(stream.out, sound, LENGTH);
    ok(DSPDisposeTask(stream.task));
    ok(DSPDisposeFIFO(stream.in));
    ok(DSPDisposeFIFO(stream.out));
    assert_int_equal(device_info(device).resets, 0);
}

static void a_client_is_stopped_and_then_killed(void **state)
{
    (void)state;
    Process rtm;
    DSPDevice *device = mono_device();
    ok(DSPWatchMessages(device, true));
    process_start(&rtm, ARGV(BUILD_DIR "/clients/cli/rtm", "record", "take.wav"));
    inbox_await(device, kdspTaskActiveMessage);
    process_pause(&rtm);
    ok(DSPStepFrames(device, 5000));
    assert_unharmed(device);
    inbox_take(device);
    process_stop(&rtm, SIGKILL);
    inbox_await(device, kdspTaskRemovedMessage);
    assert_int_equal(device_info(device).reserved_ns, 0);
    assert_unharmed(device);
    process_free(&rtm);
}

static void a_client_floods_and_never_reads(void **state)
{
    (void)state;
    static const char request[] =
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"status\",\"params\":{\"detail\":true}}\n";
    DSPDevice *device = mono_device();
    int flooder = wire_connect();
    size_t sent = 0;
    /* rtmd stops taking requests, so this comes to an end. */
    for (int refusals = 0; refusals < 20; sent++) {
        assert_true(sent < 100000);
        if (send(flooder, request, sizeof request - 1, MSG_DONTWAIT) < 0) {
            assert_int_equal(errno, EAGAIN);
            assert_unharmed(device);
            refusals++;
        }
    }
    close(flooder);
    assert_unharmed(device);
}

static void a_client_that_lags_is_told_of_lost_messages(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    int laggard = wire_connect();
    wire_call(laggard, "client.watch", "{\"watch\":true}");
    DSPTask *task = task_new(device, "chatty");
    module_load(task, "stream", OPTIONS(.parameters = "{\"tag\": 1}"));
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, 10000));
    ok(DSPDisposeTask(task));
    assert_unharmed(device);
    size_t heard = 0;
    while (!strstr(wire_line(laggard), "messages-lost"))
        assert_true(++heard < 10000);
    assert_contains(wire_call(laggard, "client.watch", "{\"watch\":false}"), "\"result\"");
    close(laggard);
}

static void a_client_leaves_in_the_middle_of_a_long_step(void **state)
{
    (void)state;
    static const char request[] =
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"device.step\",\"params\":{\"frames\":1e15}}\n";
    DSPDevice *device = mono_device();
    int leaver = wire_connect();
    wire_send(leaver, request, sizeof request - 1);
    close(leaver);
    ok(DSPStepFrames(device, 1));
    assert_true(device_info(device).frames > 0);
}

static void a_client_scribbles_on_its_fifos(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPDevice *vandal = device_join();
    uint64_t random = 1;
    uint64_t *headers[4];
    DSPTask *tasks[2];
    for (size_t i = 0; i < 2; i++) {
        DSPFIFO *fifos[2];
        tasks[i] = task_new(vandal, "vandal");
        DSPModule *pass = module_load(tasks[i], "pass", OPTIONS(.channels = 3));
        for (size_t end = 0; end < 2; end++) {
            void *ring = NULL;
            ok(DSPNewSpareFIFO(vandal, 4000, &fifos[end]));
            ok(DSPFIFOBeginWrite(fifos[end], &ring, &(size_t){0}));
            headers[2 * i + end] = (uint64_t *)((char *)ring - FIFO_DATA_OFFSET);
            ok(DSPConnectFIFO(fifos[end], section(pass, end ? "out" : "in")));
        }
        task_start_in(tasks[i], i ? kdspTimeshareList : kdspRealTimeList);
    }
    for (int round = 0; round < 100; round++) {
        /* Small numbers look like positions, and large ones like nothing. */
        for (size_t i = 0; i < COUNT(headers) * (FIFO_DATA_OFFSET / 8); i++) {
            uint64_t small = random_below(&random, 9000);
            atomic_store((_Atomic uint64_t *)&headers[i % 4][i / 4], small % 3 ? small : random);
        }
        ok(DSPSetTaskActive(tasks[0]));
        ok(DSPSetTaskActive(tasks[1]));
        assert_unharmed(device);
        assert_int_not_equal(task_info(tasks[0]).reason, kdspStopCrash);
        assert_int_not_equal(task_info(tasks[1]).reason, kdspStopCrash);
    }
}

static void a_client_uses_anothers_handles(void **state)
{
    (void)state;
    mono_device();
    int owner = wire_connect();
    int thief = wire_connect();
    long task = wire_number(wire_call(owner, "task.new", "{\"name\":\"mine\"}"), "task");
    long module = wire_number(
        wire_call(owner, "module.load", "{\"task\":%ld,\"use\":\"gain\"}", task), "module");
    long in = wire_number(
        wire_call(owner, "section.find", "{\"module\":%ld,\"name\":\"in\"}", module), "section");
    long itb = wire_number(wire_call(owner, "itb.open", "{\"task\":%ld}", task), "section");
    long fifo = wire_number(wire_call(owner, "fifo.new", "{\"bytes\":4096}"), "fifo");
    long own = wire_number(wire_call(thief, "task.new", "{\"name\":\"thief\"}"), "task");
    long own_module = wire_number(
        wire_call(thief, "module.load", "{\"task\":%ld,\"use\":\"gain\"}", own), "module");
    long own_in = wire_number(
        wire_call(thief, "section.find", "{\"module\":%ld,\"name\":\"in\"}", own_module),
        "section");
#define DENIED(...) assert_contains(wire_call(thief, __VA_ARGS__), "kdspNotOwner")
    static const char *const task_methods[] = {"task.dispose", "task.insert", "task.remove",
                                               "task.start",   "task.stop",   "task.configure",
                                               "task.detach",  "task.set",    "itb.open"};
    static const char *const module_methods[] = {"module.unload", "module.set",  "module.skip",
                                                 "module.count",  "module.mode", "module.send"};
    static const char *const fifo_methods[] = {"fifo.connect", "fifo.dispose", "fifo.reset",
                                               "fifo.link", "fifo.swap"};
    for (size_t i = 0; i < COUNT(task_methods); i++)
        DENIED(task_methods[i], "{\"task\":%ld}", task);
    for (size_t i = 0; i < COUNT(module_methods); i++)
        DENIED(module_methods[i], "{\"module\":%ld}", module);
    for (size_t i = 0; i < COUNT(fifo_methods); i++)
        DENIED(fifo_methods[i], "{\"fifo\":%ld}", fifo);
    DENIED("module.load", "{\"task\":%ld,\"use\":\"gain\"}", task);
    DENIED("task.synchronize", "{\"tasks\":[{\"task\":%ld}]}", task);
    DENIED("section.map", "{\"section\":%ld}", in);
    DENIED("section.resize", "{\"section\":%ld}", in);
    DENIED("fifo.new", "{\"bytes\":4096,\"section\":%ld}", in);
    DENIED("section.connect", "{\"from\":%ld,\"to\":%ld}", itb, own_in);
    DENIED("itb.close", "{\"task\":%ld,\"section\":%ld}", own, itb);
    assert_contains(wire_call(thief, "task.dispose", "{\"task\":%ld}", own_module),
                    "kdspBadHandle");
    close(owner);
    close(thief);
}

static void limits_are_refused_by_name(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPDevice *greedy = device_join();
    DSPTask *task = NULL;
    for (int i = 0; i < 2048; i++)
        task = task_new(greedy, "one of many");
    refused(DSPNewTask(greedy, "one more", &(DSPTask *){0}), kdspLimitReached, "2048 tasks");

    /* ITBs take no memory until their task is inserted, but count from the start. */
    DSPModule *large =
        module_load(task, "pass", OPTIONS(.channels = 64, .scale = 1 << 18, .rate = 48000));
    for (int i = 0; i < 15; i++)
        ok(DSPOpenITB(task, section(large, "in"), 0, &(DSPSection *){0}));
    refused(DSPNewSpareFIFO(greedy, 64 << 20, &(DSPFIFO *){0}), kdspNotEnoughMemory, "left");
    refused(DSPInsertTask(task, kdspRealTimeList, kdspHeadInsert, NULL), kdspNotEnoughMemory, "");
    refused(DSPLoadModule(task, "pass", OPTIONS(.channels = 64, .scale = 1 << 19), NULL),
            kdspNotEnoughMemory, "64 MiB");
    assert_unharmed(device);
}

static void when_rtmd_dies_the_dsp_exits_and_calls_fail(void **state)
{
    (void)state;
    Process daemon;
    daemon_start(&daemon, NULL);
    DSPDevice *device = device_join();
    Stream stream = stream_new(device, "pass", NULL);
    task_start_in(stream.task, kdspRealTimeList);
    struct pollfd dsp = {pidfd_open(device_info(device).pid, 0), POLLIN, 0};
    assert_true(dsp.fd >= 0);
    process_stop(&daemon, SIGKILL);
    assert_int_equal(poll(&dsp, 1, 60000), 1);
    close(dsp.fd);

    assert_int_equal(DSPWaitForTask(stream.task, -1, NULL), kdspDaemonLost);
    assert_int_equal(DSPSetTaskInactive(stream.task), kdspDaemonLost);
    assert_int_equal(DSPDispatchMessages(device, -1, NULL, NULL), kdspDaemonLost);
    size_t done = 0;
    while (DSPFIFORead(stream.out, sound, sizeof sound, &done) == kdspNoError)
        assert_true(done > 0);
    assert_contains(DSPGetLastError(), "rtmd");
    process_free(&daemon);
}

int main(void)
{
    noise(sound, LENGTH, 8);
    const struct CMUnitTest tests[] = {
        api_test(a_client_is_stopped_and_then_killed),
        api_test(a_client_floods_and_never_reads),
        api_test(a_client_that_lags_is_told_of_lost_messages),
        api_test(a_client_leaves_in_the_middle_of_a_long_step),
        api_test(a_client_scribbles_on_its_fifos),
        api_test(a_client_uses_anothers_handles),
        api_test(limits_are_refused_by_name),
        api_test(when_rtmd_dies_the_dsp_exits_and_calls_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
