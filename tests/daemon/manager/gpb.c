/* Admission, and the costs that are learned from real frames. */
#include "support/fixture.h"

#include "support/daemon.h"

#include <signal.h>
#include <stdio.h>

enum {
    US = 1000,
    MOST_FRAMES = 12000
};

static DSPTask *task_of(DSPDevice *device, const char *module, const char *values,
                        DSPModule **loaded)
{
    DSPTask *task = task_new(device, module);
    DSPModule *only = module_load(task, module, OPTIONS(.parameters = values));
    if (loaded)
        *loaded = only;
    return task;
}

/* Lets frames go by until the condition holds. */
#define await_frames(DEVICE, CONDITION)                        \
    while (!(CONDITION)) {                                     \
        assert_true(device_info(DEVICE).frames < MOST_FRAMES); \
        ok(DSPDispatchMessages(DEVICE, 50, NULL, NULL));       \
    }

static void a_refusal_gives_the_figures_and_changes_nothing(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    assert_int_equal(device_info(device).capacity_ns, 4000 * US);
    DSPTask *first = task_of(device, "fault", "{\"estimate_us\": 2500}", NULL);
    DSPTask *second = task_of(device, "fault", "{\"estimate_us\": 2000}", NULL);
    /* It holds its reservation while it is inactive. */
    ok(StdSndInsertTask(first, kdspPlayPoint));
    uint64_t reserved_ns = device_info(device).reserved_ns;
    assert_in_range(reserved_ns, 2500 * US + 1, 2502 * US);

    refused(StdSndInsertTask(second, kdspPlayPoint), kdspNotEnoughGPB, "needs 2000.");
    assert_contains(DSPGetLastError(), "1499.");
    assert_true(task_info(second).list == kdspNoList &&
                device_info(device).reserved_ns == reserved_ns);
    ok(DSPRemoveTask(first));
    ok(StdSndInsertTask(second, kdspPlayPoint));
}

static void the_command_exits_with_3_when_refused(void **state)
{
    (void)state;
    Process rtm;
    mono_device();
    scratch_write("heavy.json", "{\"modules\": [{\"use\": \"gain\", \"gpb_us\": 4500}]}");
    assert_int_equal(process_run(&rtm, ARGV(BUILD_DIR "/clients/cli/rtm", "install", "heavy.json")),
                     3);
    assert_contains(rtm.err.text, "heavy needs 4500.");
    process_free(&rtm);
}

static void a_costlier_parameter_or_mode_goes_through_admission(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPModule *module = NULL;
    Stream converter = stream_new(device, "halve", NULL);
    task_start_in(converter.task, kdspRealTimeList);
    task_start_in(task_of(device, "fault", "{\"level\": 0.5}", &module), kdspRealTimeList);
    DSPFIFO *out = fifo_on(section(module, "out"));
    ok(DSPSetParameter(module, "estimate_us", 2000));
    uint64_t reserved_ns = device_info(device).reserved_ns;

    refused(DSPSetParameters(module, "{\"level\": 1, \"estimate_us\": 4000}"), kdspNotEnoughGPB,
            "4000.");
    refused(DSPSetGPBMode(converter.module, 1), kdspNotEnoughGPB, "3000.");
    assert_true(device_info(device).reserved_ns == reserved_ns &&
                module_info(converter.module).mode == 0);
    ok(DSPStepFrames(device, 1));
    assert_fifo_gives(out, &(float){0.5F}, 1);
    ok(DSPSetParameter(module, "estimate_us", 100));
    ok(DSPSetGPBMode(converter.module, 1));
}

static void a_dumb_lumpy_module_can_watch_its_time(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPModule *module = NULL;
    task_start_in(task_of(device, "fault", "{\"estimate_us\": 500, \"use_all\": true}", &module),
                  kdspRealTimeList);
    ok(DSPStepFrames(device, 1));
    uint64_t times[2];
    memcpy(times, inbox_await(device, kdspModuleMessage)->bytes, sizeof times);
    DSPCost cost = module_info(module).cost;
    assert_int_equal(times[0], cost.reserved_ns);
    assert_in_range(times[1], cost.reserved_ns * 9 / 10, cost.last_ns);

    /* Nothing is learned from stepped frames. */
    ok(DSPStepFrames(device, 300));
    assert_int_equal(module_info(module).cost.actual_ns, 0);
}

static void only_smooth_and_smart_modules_are_reserved_their_actual(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .realtime = true);
    DSPModule *smooth = NULL;
    DSPModule *dumb = NULL;
    DSPModule *smart = NULL;
    task_start_in(
        task_of(device, "fault-smooth", "{\"estimate_us\": 1, \"burn_us\": 100}", &smooth),
        kdspRealTimeList);
    task_start_in(task_of(device, "fault", "{\"estimate_us\": 900, \"burn_us\": 10}", &dumb),
                  kdspRealTimeList);
    task_start_in(task_of(device, "fault",
                          "{\"estimate_us\": 900, \"peak_us\": 200, \"peak_every\": 8}", &smart),
                  kdspRealTimeList);
    /* The first window can be too short to hold a peak. */
    await_frames(device, module_info(smart).cost.actual_ns >= 200 * US &&
                             module_info(dumb).cost.actual_ns > 0);
    DSPCost cost = module_info(smooth).cost;
    assert_true(cost.actual_ns >= 100 * US && cost.reserved_ns == cost.actual_ns);
    cost = module_info(dumb).cost;
    assert_int_equal(cost.reserved_ns, cost.estimate_ns);
    cost = module_info(smart).cost;
    assert_true(cost.actual_ns >= 200 * US && cost.reserved_ns == cost.estimate_ns);

    ok(DSPSetParameter(smart, "mark_peaks", 1));
    await_frames(device, module_info(smart).use_actual);
    cost = module_info(smart).cost;
    assert_true(cost.actual_ns >= 200 * US && cost.reserved_ns == cost.actual_ns);
    assert_true(device_info(device).capacity_ns < 4000 * US);
}

static void the_task_over_its_estimate_gives_way(void **state)
{
    (void)state;
    DSPDevice *device = device_with(.channels = 1, .realtime = true);
    /* It is admitted last and stands first, and uses little of what it reserves; so the liar, after
     * it, is never near the end of the frame, and is not cut. */
    DSPTask *liar =
        task_of(device, "fault-smooth", "{\"estimate_us\": 10, \"burn_us\": 1500}", NULL);
    DSPTask *honest = task_of(device, "fault", "{\"estimate_us\": 3000}", NULL);
    ok(DSPInsertTask(liar, kdspRealTimeList, kdspTailInsert, NULL));
    ok(DSPInsertTask(honest, kdspRealTimeList, kdspHeadInsert, NULL));
    ok(DSPSetTaskActive(honest));
    ok(DSPSetTaskActive(liar));
    assert_stopped(liar, kdspStopOverBudget);
    assert_contains(inbox_await(device, kdspTaskInactiveMessage)->text, "on an estimate of 10.");
    assert_true(task_info(honest).active);
    assert_int_equal(DSPSetTaskActive(liar), kdspNotEnoughGPB);
}

/* ---- The learned costs file ---- */

/* What a fresh daemon would reserve for the smooth module. */
static DSPCost first_cost(Process *daemon, const char *frame)
{
    daemon_start(daemon, ARGV("--state-dir", "state/rtm", "--frame", frame, "--clock", "stepped"));
    DSPDevice *device = device_join();
    DSPModule *module = NULL;
    ok(StdSndInsertTask(task_of(device, "fault-smooth", "{\"burn_us\": 100}", &module),
                        kdspPlayPoint));
    DSPCost cost = module_info(module).cost;
    device_close(device);
    assert_int_equal(process_stop(daemon, SIGTERM), 0);
    return cost;
}

static void learned_costs_are_kept(void **state)
{
    (void)state;
    Process daemon;
    DSPModule *module = NULL;
    daemon_start(&daemon, ARGV("--state-dir", "state/rtm"));
    DSPDevice *device = device_join();
    task_start_in(task_of(device, "fault-smooth", "{\"burn_us\": 100}", &module), kdspRealTimeList);
    await_frames(device, module_info(module).cost.actual_ns > 0);
    device_close(device);
    daemon_stop(&daemon);

    DSPCost cost = first_cost(&daemon, "240");
    assert_true(cost.estimate_ns < 30 * US && cost.actual_ns >= 100 * US &&
                cost.reserved_ns == cost.actual_ns);
    process_free(&daemon);
    assert_int_equal(first_cost(&daemon, "256").actual_ns, 0);
    process_free(&daemon);

    size_t bytes = 0;
    char *text = scratch_read("state/rtm/gpb.json", &bytes);
    scratch_write_bytes("state/rtm/gpb.json", text, bytes / 2);
    assert_int_equal(first_cost(&daemon, "240").actual_ns, 0);
    assert_contains(daemon.err.text, "gpb.json is damaged");
    assert_true(scratch_exists("state/rtm/gpb.json.damaged") &&
                !scratch_exists("state/rtm/gpb.json"));
    process_free(&daemon);
    free(text);

    scratch_write("state/rtm/gpb.json", "{\"version\": 2}");
    first_cost(&daemon, "240");
    assert_contains(daemon.err.text, "from a later rtm");
    assert_true(scratch_exists("state/rtm/gpb.json"));
    process_free(&daemon);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(a_refusal_gives_the_figures_and_changes_nothing),
        api_test(the_command_exits_with_3_when_refused),
        api_test(a_costlier_parameter_or_mode_goes_through_admission),
        api_test(a_dumb_lumpy_module_can_watch_its_time),
        api_test(only_smooth_and_smart_modules_are_reserved_their_actual),
        api_test(the_task_over_its_estimate_gives_way),
        api_test(learned_costs_are_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
