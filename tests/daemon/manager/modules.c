/* Modules in tasks: scaling, groups, synchronised starts, parameters and mailboxes. */
#include "support/fixture.h"

#include "fixtures/puppet.h"

#include <math.h>

static void the_converter_works_at_its_ten_scaling_vectors(void **state)
{
    (void)state;
    static const struct {
        uint32_t rate, frame_rate;
        uint64_t gpb_ns;
    } cases[] = {{24000, 100, 5000}, {24000, 200, 2500}, {8000, 100, 1666},   {8000, 200, 833},
                 {16000, 100, 3333}, {16000, 200, 1666}, {48000, 100, 10000}, {48000, 200, 5000},
                 {32000, 100, 6666}, {32000, 200, 3333}};
    DSPDevice *device = mono_device();
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint32_t length = cases[i].rate / cases[i].frame_rate;
        ok(StdSndSetSampleAndFrameRate(device, 24000, 24000 / cases[i].frame_rate));
        Stream stream = stream_new(device, "halve", OPTIONS(.scale = length / 2));
        assert_int_equal(module_info(stream.module).cost.estimate_ns, cases[i].gpb_ns);
        assert_int_equal(section_info(section(stream.module, "in")).length, length);
        assert_int_equal(section_info(section(stream.module, "out")).length, length / 2);

        float samples[480];
        noise(samples, length, length);
        fifo_put(stream.in, samples, length);
        task_start_in(stream.task, kdspRealTimeList);
        ok(DSPStepFrames(device, 1));
        for (size_t k = 0; k < length / 2; k++)
            samples[k] = (samples[2 * k] + samples[2 * k + 1]) / 2;
        assert_fifo_gives(stream.out, samples, length / 2);
        ok(DSPDisposeTask(stream.task));
    }
    refused(DSPLoadModule(task_new(device, "odd"), "halve", OPTIONS(.scale = 100), NULL),
            kdspNoScalingVector, "200 frames a second at scale 100");
}

static void a_gpb_mode_has_its_own_estimate(void **state)
{
    (void)state;
    static const float samples[FRAME] = {1, 3};
    DSPDevice *device = mono_device();
    Stream stream = stream_new(device, "halve", NULL);
    task_start_in(stream.task, kdspRealTimeList);
    uint64_t before_ns = device_info(device).reserved_ns;
    ok(DSPSetGPBMode(stream.module, 1));
    assert_int_equal(device_info(device).reserved_ns - before_ns, 3000000 - 5000);
    refused(DSPSetGPBMode(stream.module, 2), kdspBadArgument, "no mode 2");
    fifo_put(stream.in, samples, FRAME);
    ok(DSPStepFrames(device, 1));
    assert_fifo_gives(stream.out, samples, 1);
}

static void send_order(DSPModule *puppet, Verb verb, int32_t argument)
{
    ok(DSPSendModuleMessage(puppet, &(Order){(int32_t)verb, argument}, sizeof(Order)));
}

/* Steps a frame. The result has a bit for each module that ran in it. */
static unsigned who_runs(DSPDevice *device, DSPModule *const *modules, size_t count)
{
    uint64_t before[8];
    unsigned ran = 0;
    for (size_t i = 0; i < count; i++)
        before[i] = module_info(modules[i]).runs;
    ok(DSPStepFrames(device, 1));
    for (size_t i = 0; i < count; i++)
        ran |= (unsigned)(module_info(modules[i]).runs - before[i]) << i;
    return ran;
}

static void the_answering_machine_skips_by_its_state(void **state)
{
    (void)state;
    enum {
        STATUS,
        PLAY,
        DIAL,
        LISTEN,
        RECORD,
        MODULES
    };
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "answering machine");
    DSPModule *modules[MODULES] = {module_load(task, "puppet", OPTIONS(.gpb_us = 100))};
    for (int i = PLAY; i < MODULES; i++)
        modules[i] = module_load(task, i == DIAL ? "tone" : "pass",
                                 OPTIONS(.gpb_us = i == PLAY || i == DIAL ? 2000 : 1500));
    for (int i = STATUS; i < MODULES; i++)
        ok(DSPSetSkipCount(modules[i], i == LISTEN ? 0 : -1));
    join(section(modules[DIAL], "out"), sound_mix(device));

    /* Recording is the costliest case, and the only one that is counted. */
    assert_int_equal(StdSndInsertTask(task, kdspPlayPoint), kdspNotEnoughGPB);
    ok(DSPDontCountModule(modules[PLAY]));
    ok(DSPDontCountModule(modules[DIAL]));
    task_start_at(task, kdspPlayPoint);
    assert_in_range(task_info(task).cost.reserved_ns, 3100000, 3200000);
    assert_int_equal(DSPCountModule(modules[DIAL]), kdspNotEnoughGPB);
    assert_false(module_info(modules[DIAL]).counted);

    static const struct {
        int skip_count;
        unsigned ran;
    } states[] = {{-1, 0}, {0, 1 << PLAY}, {1, 1 << DIAL}, {2, 1 << LISTEN | 1 << RECORD}, {9, 0}};
    DSPFIFO *tap = tap_start(device).out;
    for (size_t i = 0; i < 2 * COUNT(states); i++) {
        int skip_count = states[i / 2].skip_count;
        ok(DSPSetSkipCount(modules[STATUS], i % 2 ? 7 : skip_count));
        if (i % 2)
            send_order(modules[STATUS], PUPPET_SKIP, skip_count);
        assert_int_equal(who_runs(device, modules, MODULES), 1 << STATUS | states[i / 2].ran);
        assert_int_equal(module_info(modules[STATUS]).skip_count, skip_count);
        float heard[FRAME];
        fifo_get(tap, heard, FRAME);
        assert_int_equal(heard[10] != 0, skip_count == 1);
    }
}

static void tasks_start_and_stop_in_step(void **state)
{
    (void)state;
    static const uint32_t delays[] = {0, 0, 3, 7};
    DSPDevice *device = mono_device();
    DSPTask *tasks[COUNT(delays)];
    for (size_t i = 0; i < COUNT(delays); i++) {
        tasks[i] = stream_new(device, "pass", NULL).task;
        ok(DSPInsertTask(tasks[i], kdspRealTimeList, kdspHeadInsert, NULL));
        ok(DSPTaskToSynchronize(tasks[i], delays[i], true));
    }
    ok(DSPStepFrames(device, 2));
    ok(DSPSynchronizeTasks(device));
    ok(DSPStepFrames(device, 10));
    for (size_t i = 0; i < COUNT(delays); i++) {
        assert_true(task_info(tasks[i]).active);
        assert_int_equal(task_info(tasks[i]).runs, 10 - delays[i]);
    }

    ok(DSPTaskToSynchronize(tasks[0], 0, false));
    ok(DSPTaskToSynchronize(task_new(device, "outside"), 0, true));
    refused(DSPSynchronizeTasks(device), kdspWrongState, "outside");
    ok(DSPTaskToSynchronize(tasks[1], 4, false));
    ok(DSPSynchronizeTasks(device));
    ok(DSPStepFrames(device, 10));
    assert_int_equal(task_info(tasks[0]).runs, 20);
    assert_int_equal(task_info(tasks[1]).runs, 14);
    assert_stopped(tasks[1], kdspStopRequested);
}

static void parameters_are_set_whole_or_not_at_all(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "task");
    DSPModule *gain = module_load(task, "gain", OPTIONS(.id = "pre", .parameters = "{\"db\": -6}"));
    DSPModule *eq = module_load(task, "eq", NULL);
    ok(DSPSetTaskParameters(
        task, "{\"eq.bands.0\": {\"freq\": 100.00000000000001}, \"eq.bands.0.db\": 3}"));
    refused(DSPSetTaskParameters(task, "{\"pre.db\": 0, \"eq.bands.0.q\": -1}"), kdspBadParameter,
            "eq: bands.0.q: -1 is out of range");
    assert_string_equal(DSPGetLastErrorParameter(), "bands.0.q");
    refused(DSPSetParameters(eq, "{\"bands.5.db\": 1}"), kdspBadParameter, "there are 1");
    refused(DSPSetParameters(eq, "{\"bands.0.type\": \"bell\"}"), kdspBadParameter,
            "peak, lowshelf");
    refused(DSPSetParameter(gain, "level", 1), kdspBadParameter, "db, mute, invert");
    refused(DSPLoadModule(task, "gian", NULL, NULL), kdspModuleNotFound, "did you mean gain?");

    double value = 0;
    ok(DSPGetParameter(gain, "db", &value));
    assert_true(value == -6);
    ok(DSPGetParameter(eq, "bands.0.freq", &value));
    assert_true(value == 100.00000000000001);

    float ones[10 * FRAME];
    for (size_t i = 0; i < COUNT(ones); i++)
        ones[i] = 1;
    fifo_put(fifo_on(section(gain, "in")), ones, COUNT(ones));
    DSPFIFO *out = fifo_on(section(gain, "out"));
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, 1));
    ok(DSPSetParameter(gain, "db", 20));
    ok(DSPStepFrames(device, 9));
    fifo_get(out, ones, COUNT(ones));
    assert_true(fabs(ones[FRAME - 1] - pow(10, -0.3)) < 1e-7 && ones[COUNT(ones) - 1] == 10);
}

static void a_mailbox_fills_and_is_answered(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "task");
    DSPModule *puppet = module_load(task, "puppet", NULL);
    refused(DSPSendModuleMessage(module_load(task, "pass", NULL), "", 1), kdspWrongState,
            "no mailbox");
    task_start_in(task, kdspRealTimeList);
    for (int32_t i = 0; i < PUPPET_MAILBOX; i++)
        send_order(puppet, PUPPET_ECHO, 100 + i);
    refused(DSPSendModuleMessage(puppet, "", 1), kdspMailboxFull, "full");
    ok(DSPStepFrames(device, 1));
    const Inbox *inbox = inbox_take(device);
    assert_int_equal(inbox->count, PUPPET_MAILBOX);
    for (int32_t i = 0; i < PUPPET_MAILBOX; i++) {
        assert_true(inbox->items[i].message.kind == kdspModuleMessage &&
                    inbox->items[i].message.module == puppet);
        assert_int_equal(inbox->items[i].word, 100 + i);
    }

    send_order(puppet, PUPPET_FLOOD, 100);
    send_order(puppet, PUPPET_STOP, 0);
    ok(DSPStepFrames(device, 5));
    inbox = inbox_take(device);
    assert_int_equal(inbox->count, 16 + 1);
    assert_int_equal(inbox->items[15].message.data_size, kdspMaxMessageSize);
    for (size_t i = 0; i < kdspMaxMessageSize; i++)
        assert_int_equal(inbox->items[15].bytes[i], (i + 15) % 256);
    assert_stopped(task, kdspStopModule);
    assert_int_equal(task_info(task).runs, 2);
}

static void anyone_can_look_around(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream player = player_start(device);
    ok(DSPFIFOWrite(player.in, "12345", 5, NULL));
    DSPDevice *other = device_join();
    DSPTask *task = NULL;
    DSPModule *module = NULL;
    DSPSection *in = NULL;
    DSPClient *client = NULL;
    ok(DSPFindTask(other, "player", &task));
    ok(DSPGetIndexedModule(task, 0, &module));
    ok(DSPGetIndexedSection(module, 0, &in));
    ok(DSPGetIndexedClient(other, 0, &client));
    assert_int_equal(DSPGetIndexedModule(task, 1, &module), kdspNotFound);
    assert_int_equal(DSPGetIndexedClient(other, 2, &(DSPClient *){0}), kdspNotFound);

    DSPClientInfo owner = {DSP_SIZED(DSPClientInfo)};
    ok(DSPGetClientInfo(client, &owner));
    assert_true(task_info(task).owner == client && owner.tasks == 1 && owner.fifos == 1);
    assert_true(section_info(in).fifo_depth == 5 && section_info(in).primary == kdspInBankB);
    refused(DSPSetTaskInactive(task), kdspNotOwner, "another client");

    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    ok(DSPGetIndexedCPUDevice(NULL, 0, &info));
    assert_true(info.count == 1 && info.frame == FRAME && info.stepped);
    assert_int_equal(DSPGetIndexedCPUDevice(NULL, 1, &info), kdspNotFound);
    assert_true(DSPManagerVersion() >= DSP_VERSION(0, 1, 0));

    ok(DSPWatchMessages(other, true));
    ok(DSPRemoveTask(player.task));
    ok(DSPUnloadModule(player.module));
    assert_ptr_equal(inbox_await(other, kdspTaskRemovedMessage)->message.task, task);
    assert_int_equal(task_info(task).modules, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_converter_works_at_its_ten_scaling_vectors),
        api_test(a_gpb_mode_has_its_own_estimate),
        api_test(the_answering_machine_skips_by_its_state),
        api_test(tasks_start_and_stop_in_step),
        api_test(parameters_are_set_whole_or_not_at_all),
        api_test(a_mailbox_fills_and_is_answered),
        api_test(anyone_can_look_around),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
