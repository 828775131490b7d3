/* A steady player beside a neighbour that does wrong: the three categories of overrun. */
#include "support/fixture.h"

#include "support/daemon.h"

#include <linux/capability.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>

enum {
    SOUND_FRAMES = 400,
    LENGTH = SOUND_FRAMES * FRAME
};

static float sound[LENGTH];

typedef struct Stage {
    DSPDevice *device;
    Stream player, tap;
} Stage;

/* The player inverts its sound, which shows that a reset keeps its parameters. Whichever of its
 * neighbours may come, the tap hears all that it plays and nothing before. */
static Stage stage_open(DSPDevice *device)
{
    Stage stage = {device, {.task = task_new(device, "player")}, tap_start(device)};
    stage.player.module = module_load(stage.player.task, "gain", NULL);
    ok(DSPSetParameter(stage.player.module, "invert", 1));
    stage.player.in = fifo_on(section(stage.player.module, "in"));
    join(section(stage.player.module, "out"), sound_mix(device));
    ok(StdSndInsertTask(stage.player.task, kdspPlayPoint));
    ok(DSPSetTaskInactive(stage.tap.task));
    return stage;
}

static void stage_play(const Stage *stage, size_t frames)
{
    ok(DSPFIFOReset(stage->tap.out));
    ok(DSPFIFOReset(stage->player.in));
    for (size_t i = 0; i < frames * FRAME; i++)
        fifo_put(stage->player.in, &(float){-sound[i]}, 1);
    ok(DSPFIFOFinish(stage->player.in));
    ok(DSPTaskToSynchronize(stage->player.task, 0, true));
    ok(DSPTaskToSynchronize(stage->tap.task, 0, true));
    ok(DSPSynchronizeTasks(stage->device));
}

static void stage_check(const Stage *stage, size_t frames)
{
    if (device_info(stage->device).stepped)
        ok(DSPStepFrames(stage->device, frames));
    assert_stopped(stage->player.task, kdspStopFinished);
    ok(DSPSetTaskInactive(stage->tap.task));
    assert_fifo_gives(stage->tap.out, sound, frames * FRAME);
}

/* Before the player it sums into the mix in place; after it, it is an insert. */
static DSPTask *neighbour_insert(const Stage *stage, const char *module, const char *values,
                                 bool before)
{
    DSPTask *task = task_new(stage->device, "neighbour");
    DSPModule *fault = module_load(task, module, OPTIONS(.parameters = values));
    DSPSection *mix = sound_mix(stage->device);
    if (before) {
        join(section(fault, "out"), mix);
        ok(DSPInsertTask(task, kdspRealTimeList, kdspBeforeInsert, stage->player.task));
    } else {
        /* The mix has been replaced by the time that the second module goes wrong. */
        DSPModule *first = fault;
        ok(DSPSetParameters(first, "{\"fault\": \"none\"}"));
        DSPModule *second = module_load(task, module, OPTIONS(.parameters = values));
        join(mix, section(first, "in"));
        ok(DSPConnectSections(section(first, "out"), mix, kdspIndirectConnection));
        join(section(second, "out"), mix);
        ok(StdSndInsertTask(task, kdspPostprocessPoint));
    }
    return task;
}

static const struct {
    const char *values;
    DSPStopReason in_real_time, stepped;
} faults[] = {
    {"{\"fault\": \"spin\", \"after\": 3}", kdspStopOverrun, kdspStopHang},
    {"{\"fault\": \"sleep\", \"after\": 3}", kdspStopOverrun, kdspStopHang},
    {"{\"fault\": \"crash\", \"after\": 3}", kdspStopCrash, kdspStopCrash},
    {"{\"fault\": \"stack\", \"after\": 3}", kdspStopStackOverflow, kdspStopStackOverflow},
    {"{\"fault\": \"divide\", \"after\": 3}", kdspStopArithmetic, kdspStopArithmetic},
    {"{\"fault\": \"abort\", \"after\": 3}", kdspStopAbort, kdspStopAbort},
    {"{\"fault\": \"nan\", \"after\": 3}", kdspStopNotFinite, kdspStopNotFinite},
    {"{\"fault\": \"inf\", \"after\": 3}", kdspStopNotFinite, kdspStopNotFinite},
};

static void try_every_fault(bool realtime)
{
    enum {
        FRAMES = 20
    };
    Stage stage = stage_open(device_with(.channels = 1, .realtime = realtime));
    for (size_t i = 0; i < 2 * COUNT(faults); i++) {
        DSPTask *neighbour = neighbour_insert(&stage, "fault", faults[i / 2].values, i % 2);
        ok(DSPTaskToSynchronize(neighbour, 0, true));
        stage_play(&stage, FRAMES);
        stage_check(&stage, FRAMES);
        assert_stopped(neighbour, realtime ? faults[i / 2].in_real_time : faults[i / 2].stepped);
        /* The numbers are checked once, for the whole task. */
        bool blames_module = faults[i / 2].stepped != kdspStopNotFinite;
        assert_contains(inbox_await(stage.device, kdspTaskInactiveMessage)->text,
                        blames_module ? "in module fault" : "NaN");
        assert_int_equal(task_info(neighbour).cost.reserved_ns, 0);
        ok(DSPDisposeTask(neighbour));
    }
    assert_int_equal(device_info(stage.device).resets, 0);
}

static void no_fault_reaches_the_player_in_real_time(void **state)
{
    (void)state;
    try_every_fault(true);
}

static void no_fault_reaches_the_player_when_stepped(void **state)
{
    (void)state;
    try_every_fault(false);
}

static void a_neighbour_that_grows_costlier_is_stopped(void **state)
{
    (void)state;
    Stage stage = stage_open(device_with(.channels = 1, .realtime = true));
    for (int before = 0; before < 2; before++) {
        DSPTask *neighbour = neighbour_insert(&stage, "fault-smooth", "{\"grow_us\": 20}", before);
        ok(DSPTaskToSynchronize(neighbour, 0, true));
        stage_play(&stage, SOUND_FRAMES);
        stage_check(&stage, SOUND_FRAMES);
        /* Either its learned cost or a second cut catches it, whichever comes first. */
        DSPTaskInfo info = task_info(neighbour);
        assert_true(!info.active &&
                    (info.reason == kdspStopOverrun || info.reason == kdspStopOverBudget));
        ok(DSPDisposeTask(neighbour));
    }
    assert_int_equal(device_info(stage.device).resets, 0);
}

static void one_cut_is_forgiven(void **state)
{
    (void)state;
    Stage stage = stage_open(device_with(.channels = 1, .realtime = true));
    DSPTask *neighbour =
        neighbour_insert(&stage, "fault", "{\"fault\": \"spin\", \"times\": 1}", true);
    ok(DSPTaskToSynchronize(neighbour, 0, true));
    stage_play(&stage, 20);
    assert_ptr_equal(inbox_await(stage.device, kdspTaskCutMessage)->message.task, neighbour);
    stage_check(&stage, 20);
    assert_true(task_info(neighbour).active && task_info(neighbour).cuts == 1);
}

static void a_failed_frame_publishes_nothing_and_can_mute(void **state)
{
    (void)state;
    Stage stage = stage_open(mono_device());
    DSPTask *task = task_new(stage.device, "crossover");
    DSPModule *pass = module_load(task, "pass", NULL);
    DSPModule *fault =
        module_load(task, "fault", OPTIONS(.parameters = "{\"fault\": \"crash\", \"after\": 2}"));
    DSPFIFO *in = fifo_on(section(pass, "in"));
    DSPFIFO *out = fifo_on(section(pass, "out"));
    fifo_put(in, sound, 5 * (size_t)FRAME);
    join(sound_mix(stage.device), section(fault, "in"));
    ok(DSPConnectSections(section(fault, "out"), sound_mix(stage.device), kdspIndirectConnection));
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    task_start_at(task, kdspPostprocessPoint);
    stage_play(&stage, 5);
    ok(DSPStepFrames(stage.device, 5));
    assert_fifo_gives(stage.tap.out, sound, 2 * (size_t)FRAME);
    assert_fifo_gives(stage.tap.out, NULL, 3 * (size_t)FRAME);
    assert_int_equal(DSPFIFOGetReadCount(out), sizeof(float) * 2 * FRAME);
    assert_int_equal(DSPFIFOGetReadCount(in), sizeof(float) * 3 * FRAME);
}

static void a_neighbour_cannot_change_the_rounding(void **state)
{
    (void)state;
    Stage stage = stage_open(mono_device());
    ok(DSPSetTaskActive(neighbour_insert(&stage, "fault", "{\"fault\": \"rounding\"}", true)));
    ok(DSPSetParameters(stage.player.module, "{\"db\": -3}"));
    stage_play(&stage, 1);
    ok(DSPStepFrames(stage.device, 1));
    float nearest[FRAME];
    for (size_t i = 0; i < FRAME; i++)
        nearest[i] = sound[i] * (float)pow(10, -3.0 / 20);
    assert_fifo_gives(stage.tap.out, nearest, FRAME);
}

static void a_timeshare_task_faults_alone(void **state)
{
    (void)state;
    Stage stage = stage_open(device_with(.channels = 1, .realtime = true));
    stage_play(&stage, SOUND_FRAMES);
    for (size_t i = 0; i < COUNT(faults); i++) {
        /* There, one that sleeps is woken, and is merely slow. */
        if (strstr(faults[i].values, "sleep"))
            continue;
        DSPTask *task = task_new(stage.device, "job");
        DSPModule *fault = module_load(task, "fault", OPTIONS(.parameters = faults[i].values));
        fifo_on(section(fault, "out"));
        task_start_in(task, kdspTimeshareList);
        assert_stopped(task, faults[i].stepped);
    }
    stage_check(&stage, SOUND_FRAMES);
    assert_int_equal(device_info(stage.device).resets, 0);
}

/* ---- Categories two and three ---- */

static void take_the_dsp_down(bool realtime)
{
    enum {
        FRAMES = 40
    };
    static const char *const values[] = {"{\"fault\": \"exit\", \"after\": 5}",
                                         "{\"fault\": \"deaf\", \"after\": 5}"};
    Stage stage = stage_open(device_with(.channels = 1, .realtime = realtime));
    DSPDevice *bystander = device_join();
    for (size_t i = 0; i < 2 * COUNT(values); i++) {
        DSPTask *neighbour = neighbour_insert(&stage, "fault", values[i / 2], i % 2);
        ok(DSPTaskToSynchronize(neighbour, 0, true));
        stage_play(&stage, FRAMES);
        stage_check(&stage, FRAMES);
        assert_stopped(neighbour, kdspStopReset);
        assert_contains(inbox_await(bystander, kdspDSPResetMessage)->text,
                        i / 2 ? "missed two frames" : "status 3");
        assert_int_equal(device_info(stage.device).resets, i + 1);
        ok(DSPDisposeTask(neighbour));
    }
}

static void a_reset_restores_the_others_in_real_time(void **state)
{
    (void)state;
    take_the_dsp_down(true);
}

static void a_reset_restores_the_others_when_stepped(void **state)
{
    (void)state;
    take_the_dsp_down(false);
}

static void a_killed_or_stopped_dsp_is_replaced(void **state)
{
    (void)state;
    static const int signals[] = {SIGKILL, SIGSTOP};
    DSPDevice *device = device_with(.channels = 1, .output = "file:out.wav");
    Stage stage = stage_open(device);
    ok(StdSndSetOutputAttenuation(device, 20));
    stage_play(&stage, 30);
    for (size_t i = 0; i < COUNT(signals); i++) {
        ok(DSPStepFrames(device, 10));
        assert_int_equal(kill(device_info(device).pid, signals[i]), 0);
    }
    ok(DSPStepFrames(device, 10));
    assert_fifo_gives(stage.tap.out, sound, 30 * (size_t)FRAME);
    assert_int_equal(device_info(device).resets, 2);
    device_close(device);

    size_t bytes = 0;
    char *file = scratch_read("out.wav", &bytes);
    float heard[30 * FRAME];
    memcpy(heard, file + bytes - sizeof heard, sizeof heard);
    free(file);
    for (size_t i = 0; i < COUNT(heard); i++)
        assert_true(heard[i] == sound[i] * 0.1F);
}

static void a_dsp_that_is_out_of_descriptors_is_replaced(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stage stage = stage_open(device);
    assert_int_equal(prlimit(device_info(device).pid, RLIMIT_NOFILE, &(struct rlimit){0}, NULL), 0);
    ok(DSPRemoveTask(stage.player.task));
    ok(StdSndInsertTask(stage.player.task, kdspPlayPoint));
    assert_int_equal(device_info(device).resets, 1);
    stage_play(&stage, 10);
    ok(DSPStepFrames(device, 10));
    assert_fifo_gives(stage.tap.out, sound, 10 * (size_t)FRAME);
}

static void the_output_fades_when_the_dsp_dies(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .output = "file:out.wav", .realtime = true);
    DSPTask *task = task_new(device, "steady");
    const char *values = "{\"fault\": \"exit\", \"after\": 3, \"level\": 0.5}";
    join(section(module_load(task, "fault", OPTIONS(.parameters = values)), "out"),
         sound_mix(device));
    task_start_at(task, kdspPlayPoint);
    assert_stopped(task, kdspStopReset);
    device_close(device);

    size_t bytes = 0;
    char *file = scratch_read("out.wav", &bytes);
    const char *frame = memmem(file, bytes, (float[]){0.5F, 0.5F}, 2 * sizeof(float));
    float heard[4 * FRAME];
    assert_true(frame && frame + sizeof heard <= file + bytes);
    memcpy(heard, frame, sizeof heard);
    free(file);
    for (int i = 0; i < 4 * FRAME; i++)
        assert_true(fabs(heard[i] - 0.5 * fmin(1, (4.0 * FRAME - 1 - i) / FRAME)) < 1e-6);
}

static void resets_that_do_not_help_reset_the_sound_too(void **state)
{
    (void)state;
    Stage stage = stage_open(mono_device());
    stage_play(&stage, 10);
    for (int kills = 1; kills <= 3; kills++) {
        ok(DSPStepFrames(stage.device, 1));
        assert_int_equal(kill(device_info(stage.device).pid, SIGKILL), 0);
        inbox_await(stage.device, kills < 3 ? kdspDSPResetMessage : kdspSoundResetMessage);
    }
    stage_check(&stage, 10);
}

static void a_hook_that_fails_costs_one_reset_at_most(void **state)
{
    (void)state;
    Stage stage = stage_open(mono_device());
    stage_play(&stage, 10);
    DSPTask *task = task_new(stage.device, "newcomer");
    refused(DSPLoadModule(task, "fault-load-crash", NULL, NULL), kdspModuleFailed, "crashed");
    refused(DSPLoadModule(task, "fault-load-spin", NULL, NULL), kdspModuleFailed, "five seconds");
    assert_int_equal(device_info(stage.device).resets, 0);

    ok(DSPStepFrames(stage.device, 3));
    refused(DSPLoadModule(task, "fault",
                          OPTIONS(.parameters = "{\"fault\": \"crash\", \"in\": \"setup\"}"), NULL),
            kdspModuleFailed, "set up: it crashed");
    assert_true(device_info(stage.device).resets == 1 && task_info(task).modules == 0);

    DSPModule *module = module_load(task, "fault", NULL);
    task_start_in(task, kdspRealTimeList);
    refused(DSPSetParameters(module, "{\"fault\": \"spin\", \"in\": \"design\", \"after\": 9}"),
            kdspModuleFailed, "designed: it did not return");
    double after = -1;
    ok(DSPGetParameter(module, "after", &after));
    assert_true(device_info(stage.device).resets == 2 && after == 0 && task_info(task).active);
    stage_check(&stage, 10);
}

static void a_thread_that_crashes_costs_its_own_module(void **state)
{
    (void)state;
    Stage stage = stage_open(mono_device());
    stage_play(&stage, 10);
    DSPTask *task = task_new(stage.device, "threaded");
    DSPLoadModule(task, "fault", OPTIONS(.parameters = "{\"fault\": \"thread\", \"after\": 99}"),
                  NULL);
    inbox_await(stage.device, kdspDSPResetMessage);
    ok(DSPStepFrames(stage.device, 1));
    if (task_info(task).modules > 0)
        refused(DSPInsertTask(task, kdspRealTimeList, kdspTailInsert, NULL), kdspModuleFailed,
                "could not be set up again");
    assert_int_equal(device_info(stage.device).resets, 1);
    stage_check(&stage, 10);
}

static void a_module_that_keeps_resetting_the_dsp_is_barred(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "stubborn");
    const DSPModuleOptions *crash =
        OPTIONS(.parameters = "{\"fault\": \"crash\", \"in\": \"setup\"}");
    for (int i = 0; i < 8; i++)
        refused(DSPLoadModule(task, "fault", crash, NULL), kdspModuleFailed, "it crashed");
    refused(DSPLoadModule(task, "fault", crash, NULL), kdspModuleFailed, "down 8 times");
    assert_int_equal(device_info(device).resets, 8);
    module_load(task, "gain", NULL);
}

static void a_reset_repeats_nothing_in_a_recording(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    Stream recorder = stream_new(device, "pass", NULL);
    DSPFIFO *first = NULL;
    ok(DSPNewSpareFIFO(device, sizeof(float) * 3 * FRAME, &first));
    ok(DSPFIFOSwap(recorder.out, first));
    ok(DSPFIFOLink(first, recorder.out));
    fifo_put(recorder.in, sound, 20 * (size_t)FRAME);
    task_start_in(recorder.task, kdspRealTimeList);
    DSPTask *killer = task_new(device, "killer");
    module_load(killer, "fault", OPTIONS(.parameters = "{\"fault\": \"exit\", \"after\": 2}"));
    task_start_in(killer, kdspRealTimeList);
    ok(DSPStepFrames(device, 10));
    assert_ptr_equal(inbox_await(device, kdspFIFOLinkMessage)->message.fifo, first);
    assert_fifo_gives(first, sound, 3 * (size_t)FRAME);
    assert_fifo_gives(recorder.out, sound + 3 * (size_t)FRAME, 7 * (size_t)FRAME);
    assert_int_equal(DSPFIFOGetReadCount(recorder.out), 0);
}

static void a_reset_restores_more_modules_than_there_are_descriptors(void **state)
{
    (void)state;
    Process daemon;
    /* The limit also holds for descriptors that are on their way, unless one has these. */
    prctl(PR_CAPBSET_DROP, CAP_SYS_RESOURCE);
    prctl(PR_CAPBSET_DROP, CAP_SYS_ADMIN);
    process_start(&daemon,
                  ARGV("sh", "-c",
                       "ulimit -n 256 && exec \"$0\" --output null --clock stepped --channels 1",
                       RTMD_PROGRAM));
    process_await(&daemon, "listening");
    Stage stage = stage_open(device_join());
    DSPTask *task = task_new(stage.device, "many");
    for (int i = 0; i < 600; i++)
        module_load(task, "pass", NULL);
    stage_play(&stage, 5);
    assert_int_equal(kill(device_info(stage.device).pid, SIGKILL), 0);
    stage_check(&stage, 5);
    assert_int_equal(device_info(stage.device).resets, 1);
    daemon_stop(&daemon);
}

static void first_contents_that_cannot_be_read_stop_their_own_task(void **state)
{
    (void)state;
    Stage stage = stage_open(mono_device());
    stage_play(&stage, 5);
    DSPTask *task = task_new(stage.device, "wild");
    module_load(task, "fault",
                OPTIONS(.parameters = "{\"fault\": \"contents\", \"in\": \"setup\"}"));
    ok(DSPInsertTask(task, kdspRealTimeList, kdspTailInsert, NULL));
    assert_stopped(task, kdspStopNotRestored);
    assert_int_equal(DSPSetTaskActive(task), kdspModuleFailed);
    stage_check(&stage, 5);
    assert_int_equal(device_info(stage.device).resets, 1);
}

static void nothing_but_numbers_reaches_the_device(void **state)
{
    (void)state;
    /* Two finite players overflow together, so the second is the one whose frame is undone. */
    static const float huge[FRAME] = {3e38F, -3e38F, 0.25F};
    static const float broken[FRAME] = {0.5F, NAN};
    DSPDevice *device = device_with(.channels = 1, .output = "file:out.wav");
    Stream players[] = {player_start(device), player_start(device), player_start(device)};
    fifo_put(players[0].in, huge, FRAME);
    fifo_put(players[1].in, huge, FRAME);
    fifo_put(players[2].in, broken, FRAME);
    ok(DSPStepFrames(device, 1));
    assert_stopped(players[1].task, kdspStopNotFinite);
    assert_stopped(players[2].task, kdspStopNotFinite);
    device_close(device);
    size_t bytes = 0;
    char *file = scratch_read("out.wav", &bytes);
    assert_memory_equal(file + bytes - sizeof huge, huge, sizeof huge);
    free(file);
}

int main(void)
{
    noise(sound, LENGTH, 7);
    const struct CMUnitTest tests[] = {
        api_test(no_fault_reaches_the_player_in_real_time),
        api_test(no_fault_reaches_the_player_when_stepped),
        api_test(a_neighbour_that_grows_costlier_is_stopped),
        api_test(one_cut_is_forgiven),
        api_test(a_failed_frame_publishes_nothing_and_can_mute),
        api_test(a_neighbour_cannot_change_the_rounding),
        api_test(a_timeshare_task_faults_alone),
        api_test(a_reset_restores_the_others_in_real_time),
        api_test(a_reset_restores_the_others_when_stepped),
        api_test(a_killed_or_stopped_dsp_is_replaced),
        api_test(a_dsp_that_is_out_of_descriptors_is_replaced),
        api_test(the_output_fades_when_the_dsp_dies),
        api_test(resets_that_do_not_help_reset_the_sound_too),
        api_test(a_hook_that_fails_costs_one_reset_at_most),
        api_test(a_thread_that_crashes_costs_its_own_module),
        api_test(a_module_that_keeps_resetting_the_dsp_is_barred),
        api_test(a_reset_repeats_nothing_in_a_recording),
        api_test(a_reset_restores_more_modules_than_there_are_descriptors),
        api_test(first_contents_that_cannot_be_read_stop_their_own_task),
        api_test(nothing_but_numbers_reaches_the_device),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
