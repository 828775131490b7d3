/* Several DSPs: where tasks go, how their sound comes back, and what one's end costs the others. */
#include "support/fixture.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>

enum {
    SOUND_FRAMES = 100,
    LENGTH = SOUND_FRAMES * FRAME,
    CAPACITY_US = 3900, /* of one DSP, roughly */
};

static float sound[LENGTH];

static size_t samples_in(size_t frames)
{
    return frames * FRAME;
}

static DSPDeviceInfo dsp_info(size_t index)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    ok(DSPGetIndexedCPUDevice(NULL, index, &info));
    return info;
}

static void place(DSPTask *task, uint32_t split)
{
    ok(DSPSetTaskPlacement(
        task, &(DSPPlacement){DSP_SIZED(DSPPlacement), .anywhere = true, .split = split}));
}

/* An insert of modules in a row that each claim that share of a DSP. It is in no list. */
static DSPTask *chain_new(DSPDevice *device, const char *module, int count, double share)
{
    DSPTask *task = task_new(device, "chain");
    DSPSection *last = sound_mix(device);
    for (int i = 0; i < count; i++) {
        char id[16];
        snprintf(id, sizeof id, "m%d", i);
        DSPModule *next =
            module_load(task, module, OPTIONS(.id = id, .gpb_us = share * CAPACITY_US));
        join(last, section(next, "in"));
        last = section(next, "out");
    }
    ok(DSPConnectSections(last, sound_mix(device), kdspIndirectConnection));
    return task;
}

static void skip_frames(DSPFIFO *fifo, size_t frames)
{
    for (float frame[FRAME]; frames-- > 0;)
        fifo_get(fifo, frame, FRAME);
}

static int count_cores(void)
{
    cpu_set_t cores;
    assert_int_equal(sched_getaffinity(0, sizeof cores, &cores), 0);
    return CPU_COUNT(&cores);
}

/* ---- Placing ---- */

static void each_dsp_is_a_process_that_clients_can_sign_in_to(void **state)
{
    (void)state;
    DSPDevice *first = device_with(.channels = 1, .dsps = 3);
    DSPDevice *last = device_join_dsp(2);
    assert_true(device_info(first).index == 0 && device_info(last).index == 2);
    assert_true(dsp_info(1).index == 1 && dsp_info(1).count == 3);
    assert_true(dsp_info(0).pid != dsp_info(1).pid && dsp_info(1).pid != dsp_info(2).pid);
    assert_int_equal(DSPGetIndexedCPUDevice(NULL, 3, &(DSPDeviceInfo){DSP_SIZED(DSPDeviceInfo)}),
                     kdspNotFound);

    DSPTask *task = chain_new(last, "pass", 1, 0.5);
    task_start_at(task, kdspPostprocessPoint);
    assert_int_equal(task_info(task).dsp, 2);
    assert_true(dsp_info(2).reserved_ns > CAPACITY_US * 500 && dsp_info(1).reserved_ns == 0);
    assert_true(dsp_info(0).reserved_ns < CAPACITY_US * 50);
}

static void real_time_needs_a_core_for_each(void **state)
{
    (void)state;
    if (count_cores() >= kdspMaxDSPs)
        skip();
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .realtime = true,
                                 .dsps = (size_t)count_cores() + 1};
    DSPDevice *device = NULL;
    assert_int_not_equal(DSPOpenPrivateDevice(&options, &device), kdspNoError);
    assert_contains(DSPGetLastError(), "core");
}

static void a_task_goes_to_the_first_dsp_with_room(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    static const struct {
        double share;
        size_t dsp;
    } tasks[] = {{0.6, 0}, {0.6, 1}, {0.3, 0}, {0.3, 1}};
    for (size_t i = 0; i < COUNT(tasks); i++) {
        DSPTask *task = chain_new(device, "pass", 1, tasks[i].share);
        place(task, 0);
        task_start_at(task, kdspPostprocessPoint);
        assert_int_equal(task_info(task).dsp, tasks[i].dsp);
    }
    DSPTask *extra = chain_new(device, "pass", 1, 0.3);
    place(extra, 0);
    refused(StdSndInsertTask(extra, kdspPostprocessPoint), kdspNotEnoughGPB, "on DSP");
}

static void all_parts_are_admitted_or_none(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    DSPTask *tenant = chain_new(device_join_dsp(1), "pass", 1, 0.5);
    task_start_at(tenant, kdspPostprocessPoint);
    uint64_t before_ns[] = {dsp_info(0).reserved_ns, dsp_info(1).reserved_ns};

    DSPTask *task = chain_new(device, "pass", 2, 0.65);
    place(task, kdspSplitAsNeeded);
    assert_int_equal(StdSndInsertTask(task, kdspPostprocessPoint), kdspNotEnoughGPB);
    assert_true(dsp_info(0).reserved_ns == before_ns[0] && dsp_info(1).reserved_ns == before_ns[1]);

    ok(DSPDisposeTask(tenant));
    task_start_at(task, kdspPostprocessPoint);
    for (size_t dsp = 0; dsp < 2; dsp++)
        assert_in_range(dsp_info(dsp).reserved_ns, CAPACITY_US * 650, CAPACITY_US * 700);
    ok(DSPDisposeTask(task));
    assert_int_equal(dsp_info(1).reserved_ns, 0);
}

/* ---- Sound ---- */

static void players_are_summed_in_the_order_of_the_list(void **state)
{
    (void)state;
    /* Only in this order does the small one vanish. */
    static const float levels[] = {1e-9F, 1, -1};
    DSPDevice *device = device_with(.channels = 1, .dsps = 3);
    Stream tap = tap_start(device);
    Stream players[] = {player_start(device_join_dsp(2)), player_start(device),
                        player_start(device_join_dsp(1))};
    for (size_t i = 0; i < COUNT(players); i++)
        for (size_t k = 0; k < samples_in(3); k++)
            fifo_put(players[i].in, &levels[i], 1);
    ok(DSPStepFrames(device, 4));

    const float heard[] = {1, 0, 0, -1};
    for (size_t k = 0; k < samples_in(4); k++)
        assert_fifo_gives(tap.out, &heard[k / FRAME], 1);
}

static void a_player_elsewhere_ends_after_its_last_sample(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    Stream tap = tap_start(device);
    Stream player = player_start(device_join_dsp(1));
    fifo_put(player.in, sound, samples_in(3));
    ok(DSPFIFOFinish(player.in));
    for (int frame = 0; frame < 20 && task_info(player.task).active; frame++)
        ok(DSPStepFrames(device, 1));
    assert_stopped(player.task, kdspStopFinished);
    assert_int_equal(task_info(player.task).split_latency, FRAME);
    assert_fifo_gives(tap.out, NULL, FRAME);
    assert_fifo_gives(tap.out, sound, samples_in(3));
}

static void synchronised_players_are_heard_together(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    Stream tap = tap_start(device);
    Stream players[2];
    for (size_t i = 0; i < COUNT(players); i++) {
        players[i].task = task_new(device, "player");
        DSPModule *pass =
            module_load(players[i].task, "pass", OPTIONS(.gpb_us = 0.6 * CAPACITY_US));
        fifo_put(fifo_on(section(pass, "in")), sound, samples_in(5));
        join(section(pass, "out"), sound_mix(device));
        place(players[i].task, 0);
        ok(StdSndInsertTask(players[i].task, kdspPlayPoint));
        assert_int_equal(task_info(players[i].task).dsp, i);
        ok(DSPTaskToSynchronize(players[i].task, 2, true));
    }
    ok(DSPSynchronizeTasks(device));
    ok(DSPStepFrames(device, 8));
    assert_fifo_gives(tap.out, NULL, samples_in(3));
    for (size_t i = 0; i < samples_in(5); i++)
        assert_fifo_gives(tap.out, &(float){2 * sound[i]}, 1);
}

/* Two inversions that ramp over the same samples make a curve that shows any lag between them. */
static size_t invert_twice(size_t dsps, float *heard)
{
    DSPDevice *device = device_with(.channels = 1, .dsps = dsps);
    Stream tap = tap_start(device);
    DSPTask *task = chain_new(device, "gain", 2, 0.3);
    place(task, 2);
    task_start_at(task, kdspPostprocessPoint);
    size_t latency = task_info(task).split_latency / FRAME;
    fifo_put(player_start(device).in, sound, samples_in(30));
    ok(DSPStepFrames(device, 5));
    ok(DSPSetTaskParameters(task, "{\"m0.invert\": true, \"m1.invert\": true}"));
    ok(DSPStepFrames(device, 1));
    ok(DSPSetTaskParameters(task, "{\"m0.db\": -6, \"m1.mute\": true}"));
    ok(DSPStepFrames(device, 24 + latency));
    skip_frames(tap.out, latency);
    fifo_get(tap.out, heard, samples_in(30));
    device_close(device);
    return latency;
}

static void a_set_reaches_each_stage_with_the_same_samples(void **state)
{
    (void)state;
    static float whole[LENGTH];
    static float split[LENGTH];
    assert_int_equal(invert_twice(1, whole), 0);
    assert_int_equal(invert_twice(2, split), 2);
    assert_memory_equal(whole, sound, samples_in(5) * sizeof(float));
    assert_true(whole[samples_in(30) - 1] == 0);
    assert_memory_equal(split, whole, sizeof whole);
}

static void a_probe_hears_a_wire_on_another_dsp(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    DSPTask *task = chain_new(device_join_dsp(1), "pass", 2, 0.1);
    task_start_at(task, kdspPostprocessPoint);
    DSPFIFO *probe = NULL;
    ok(DSPNewProbe(task, "m0", LENGTH, &probe, NULL));
    fifo_put(player_start(device).in, sound, samples_in(4));
    ok(DSPStepFrames(device, 5));
    assert_fifo_gives(probe, sound, samples_in(4));
}

static void timeshare_and_fifos_work_on_any_dsp(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    DSPDevice *second = device_join_dsp(1);
    for (DSPTaskList list = kdspRealTimeList; list <= kdspTimeshareList; list++) {
        Stream stream = stream_new(second, "pass", NULL);
        fifo_put(stream.in, sound, samples_in(10));
        ok(DSPFIFOFinish(stream.in));
        task_start_in(stream.task, list);
        ok(DSPStepFrames(device, 12));
        assert_stopped(stream.task, kdspStopFinished);
        assert_int_equal(task_info(stream.task).dsp, 1);
        assert_fifo_gives(stream.out, sound, samples_in(10));
    }
}

/* ---- Faults ---- */

static void a_fault_in_one_part_stops_the_whole_task(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    Stream tap = tap_start(device);
    DSPTask *task = chain_new(device, "fault", 2, 0.3);
    ok(DSPSetTaskParameters(task, "{\"m1.fault\": \"crash\", \"m1.after\": 3}"));
    place(task, 2);
    task_start_at(task, kdspPostprocessPoint);
    fifo_put(player_start(device).in, sound, samples_in(20));
    ok(DSPStepFrames(device, 10));
    assert_stopped(task, kdspStopCrash);
    assert_int_equal(dsp_info(1).reserved_ns, 0);

    /* The dry signal is as late as the task, until all that was on its way has come through. */
    ok(DSPStepFrames(device, 10));
    skip_frames(tap.out, 2);
    assert_fifo_gives(tap.out, sound, samples_in(10));
    assert_fifo_gives(tap.out, sound + samples_in(12), samples_in(8));
}

/* Plays the whole sound on DSP 0, in real time, and strikes DSP 1 meanwhile. */
static void play_beside(int signal, const char *fault)
{
    if (count_cores() < 2)
        skip();
    DSPDevice *device = device_with(.channels = 1, .dsps = 2, .realtime = true);
    Stream neighbour = stream_new(device_join_dsp(1), "fault", NULL);
    task_start_in(neighbour.task, kdspRealTimeList);
    Stream player = player_start(device);
    Stream tap = tap_start(device);
    ok(DSPSetTaskInactive(player.task));
    ok(DSPSetTaskInactive(tap.task));
    ok(DSPFIFOReset(tap.out));
    fifo_put(player.in, sound, LENGTH);
    ok(DSPFIFOFinish(player.in));
    ok(DSPTaskToSynchronize(player.task, 0, true));
    ok(DSPTaskToSynchronize(tap.task, 0, true));
    ok(DSPSynchronizeTasks(device));

    ok(DSPSetParameters(neighbour.module, fault));
    assert_int_equal(signal ? kill(dsp_info(1).pid, signal) : 0, 0);
    assert_contains(inbox_await(device, kdspDSPResetMessage)->text, "DSP 1 was reset");
    assert_stopped(player.task, kdspStopFinished);
    assert_fifo_gives(tap.out, sound, LENGTH);
    assert_true(dsp_info(0).resets == 0 && dsp_info(1).resets == 1);
}

static void killing_the_second_leaves_a_player_on_the_first(void **state)
{
    (void)state;
    play_beside(SIGKILL, "{}");
}

static void so_does_a_module_that_hangs_the_second(void **state)
{
    (void)state;
    play_beside(0, "{\"fault\": \"deaf\"}");
}

static void a_split_task_comes_back_whichever_dsp_is_killed(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    Stream tap = tap_start(device);
    Stream player = player_start(device);
    DSPTask *task = chain_new(device, "gain", 2, 0.3);
    place(task, 2);
    ok(DSPSetTaskParameters(task, "{\"m1.invert\": true}"));
    task_start_at(task, kdspPostprocessPoint);
    size_t latency = task_info(task).split_latency / FRAME;
    for (size_t dsp = 0; dsp < 2; dsp++) {
        assert_int_equal(kill(dsp_info(dsp).pid, SIGKILL), 0);
        inbox_await(device, kdspDSPResetMessage);
        ok(DSPStepFrames(device, 3));
        fifo_put(player.in, sound, samples_in(5));
        ok(DSPStepFrames(device, 5 + latency));
        skip_frames(tap.out, 3 + latency);
        for (size_t i = 0; i < samples_in(5); i++)
            assert_fifo_gives(tap.out, &(float){-sound[i]}, 1);
        assert_true(task_info(task).active && dsp_info(dsp).resets == 1);
    }
}

int main(void)
{
    noise(sound, LENGTH, 8);
    const struct CMUnitTest tests[] = {
        api_test(each_dsp_is_a_process_that_clients_can_sign_in_to),
        api_test(real_time_needs_a_core_for_each),
        api_test(a_task_goes_to_the_first_dsp_with_room),
        api_test(all_parts_are_admitted_or_none),
        api_test(players_are_summed_in_the_order_of_the_list),
        api_test(a_player_elsewhere_ends_after_its_last_sample),
        api_test(synchronised_players_are_heard_together),
        api_test(a_set_reaches_each_stage_with_the_same_samples),
        api_test(a_probe_hears_a_wire_on_another_dsp),
        api_test(timeshare_and_fifos_work_on_any_dsp),
        api_test(a_fault_in_one_part_stops_the_whole_task),
        api_test(killing_the_second_leaves_a_player_on_the_first),
        api_test(so_does_a_module_that_hangs_the_second),
        api_test(a_split_task_comes_back_whichever_dsp_is_killed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
