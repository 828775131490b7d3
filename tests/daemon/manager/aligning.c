/* Parallel paths arrive together, and a probe shows what is on the way. */
#include "support/circuit.h"

enum {
    LENGTH = 8 * FRAME
};

typedef struct Fork {
    DSPDevice *device;
    DSPTask *task;
    DSPModule *late;
    Stream player, tap;
    float played[LENGTH];
} Fork;

/* The mix goes through a delay that declares itself, and also straight on. The two are summed. */
static void fork_open(Fork *fork, const char *delay)
{
    DSPDevice *device = fork->device = mono_device();
    fork->player = player_start(device);
    fork->tap = tap_start(device);
    fork->task = task_new(device, "fork");
    fork->late = module_load(fork->task, "delay", OPTIONS(.id = "late", .parameters = delay));
    DSPModule *early = module_load(fork->task, "pass", OPTIONS(.id = "early"));
    DSPModule *sum = module_load(fork->task, "pass", OPTIONS(.id = "sum"));
    join(sound_mix(device), section(fork->late, "in"));
    join(sound_mix(device), section(early, "in"));
    ok(DSPConnectSections(section(fork->late, "out"), section(sum, "in"), kdspAlignedConnection));
    ok(DSPConnectSections(section(early, "out"), section(sum, "in"), kdspAlignedConnection));
    ok(DSPConnectSections(sound_mix(device), section(sum, "in"), kdspAlignedConnection));
    ok(DSPConnectSections(section(sum, "out"), sound_mix(device), kdspIndirectConnection));
    task_start_at(fork->task, kdspPostprocessPoint);
    noise(fork->played, LENGTH, 7);
}

static void fork_play(Fork *fork)
{
    fifo_put(fork->player.in, fork->played, LENGTH);
    ok(DSPStepFrames(fork->device, LENGTH / FRAME));
}

static void assert_gives(const Fork *fork, DSPFIFO *fifo, size_t lag, float gain)
{
    float wanted[LENGTH] = {0};
    for (size_t i = lag; i < LENGTH; i++)
        wanted[i] = gain * fork->played[i - lag];
    assert_fifo_gives(fifo, wanted, LENGTH);
}

static void paths_line_up_afresh_at_a_restart_and_a_new_latency(void **state)
{
    (void)state;
    static const size_t lags[] = {7, 7, 700, 0};
    static Fork fork;
    fork_open(&fork, "{\"samples\": 7, \"as_latency\": true}");
    for (size_t i = 0; i < COUNT(lags); i++) {
        ok(DSPSetTaskInactive(fork.task));
        ok(DSPSetParameter(fork.late, "samples", (double)lags[i]));
        ok(DSPSetTaskActive(fork.task));
        fork_play(&fork);
        assert_gives(&fork, fork.tap.out, lags[i], 3);
    }
}

static void probes_show_each_wire_and_change_nothing(void **state)
{
    (void)state;
    static const struct {
        const char *wire;
        size_t lag;
        float gain;
    } wires[] = {{"in", 0, 1},       {"in", 0, 1},       {"late", 300, 1},
                 {"early.in", 0, 1}, {"sum.in", 300, 3}, {"out", 300, 3}};
    static Fork fork;
    DSPFIFO *probes[COUNT(wires)];
    DSPFIFO *small = NULL;
    fork_open(&fork, "{\"samples\": 300, \"as_latency\": true}");
    DSPTask *seen = NULL;
    ok(DSPFindTask(device_join(), "fork", &seen));
    for (size_t i = 0; i < COUNT(wires); i++)
        ok(DSPNewProbe(seen, wires[i].wire, LENGTH, &probes[i], NULL));
    ok(DSPNewProbe(seen, "sum", FRAME * 5 / 2, &small, NULL));
    refused(DSPNewProbe(seen, "sum.side", 1, &small, NULL), kdspNotFound, "it has: in, out");

    fork_play(&fork);
    assert_gives(&fork, fork.tap.out, 300, 3);
    for (size_t i = 0; i < COUNT(wires); i++)
        assert_gives(&fork, probes[i], wires[i].lag, wires[i].gain);
    assert_int_equal(DSPProbeGetDropCount(small), LENGTH / FRAME - 2);
    assert_false(DSPFIFOIsFinished(small));
    ok(DSPDisposeTask(fork.task));
    assert_true(DSPFIFOIsFinished(small));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(paths_line_up_afresh_at_a_restart_and_a_new_latency),
        api_test(probes_show_each_wire_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
