/* However the manager places, shares and spills buffers, a task must give the same bits. */
#include "random_task.h"

#include <stdio.h>

enum {
    SHAPES = 48,
    TASKS = 2000,
    SPLIT_TASKS = 200,
};

typedef struct Bench {
    DSPDevice *device;
    DSPSection *mix;
    DSPFIFO *player, *tap;
    size_t spilling; /* tasks that moved audio to or from local memory */
    uint32_t dsps;
    size_t split; /* tasks that ran on more than one */
} Bench;

typedef struct Built {
    DSPTask *task;
    DSPModule *modules[MOST_NODES];
    DSPSection *sections[MOST_NODES][MOST_PORTS];
    DSPFIFO *fifos[MOST_NODES][MOST_PORTS];
} Built;

static Shaped shapes[SHAPES];
static const char *paths[SHAPES];

static Bench bench_open(size_t cache, uint32_t dsps)
{
    DSPDevice *device =
        device_with(.frame = SAMPLES, .channels = MIX_CHANNELS, .cache = cache, .dsps = dsps);
    return (Bench){device, sound_mix(device), player_start(device).in, tap_start(device).out,
                   .dsps = dsps};
}

static DSPSection *section_at(const Bench *bench, Built *built, Terminal terminal)
{
    if (terminal.node == MIX)
        return bench->mix;
    DSPSection **known = &built->sections[terminal.node][terminal.section];
    if (!*known)
        ok(DSPGetIndexedSection(built->modules[terminal.node], terminal.section, known));
    return *known;
}

static void build(const Bench *bench, const Graph *graph, const Signals *inputs, Built *built)
{
    *built = (Built){.task = task_new(bench->device, "random")};
    for (size_t i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        char values[32];
        snprintf(values, sizeof values, "{\"seed\": %.9g}", node->seed);
        built->modules[i] =
            module_load(built->task, paths[node->kind], OPTIONS(.parameters = values));
        for (uint32_t s = 0; s < node->shape->count; s++) {
            if (!node->has_fifo[s])
                continue;
            ok(DSPNewFIFO(section_at(bench, built, (Terminal){(int)i, s, 0}),
                          sizeof inputs->mix.samples, &built->fifos[i][s]));
            if (node->shape->sections[s].kind == kdspInputSection)
                fifo_put(built->fifos[i][s], inputs->fifos[i][s].samples,
                         inputs->fifos[i][s].count);
        }
    }
    for (const Line *line = graph->lines; line < graph->lines + graph->line_count; line++)
        ok(DSPConnectChannels(section_at(bench, built, line->from), line->from.channel,
                              section_at(bench, built, line->to), line->to.channel, line->count,
                              line->indirect ? kdspIndirectConnection : kdspDirectConnection));
    DSPPlacement placement = {DSP_SIZED(DSPPlacement), .anywhere = true, .split = bench->dsps};
    if (bench->dsps > 1)
        ok(DSPSetTaskPlacement(built->task, &placement));
    task_start_at(built->task, kdspPostprocessPoint);
}

static void check(Bench *bench, const Graph *graph, const Signals *inputs, const Signals *expected)
{
    Built built;
    build(bench, graph, inputs, &built);
    fifo_put(bench->player, inputs->mix.samples, inputs->mix.count);
    for (size_t frame = 0; frame < RUN_FRAMES; frame++) {
        for (size_t i = 0; i < graph->node_count; i++)
            if (graph->nodes[i].skips[frame] != (frame ? graph->nodes[i].skips[frame - 1] : 0))
                ok(DSPSetSkipCount(built.modules[i], graph->nodes[i].skips[frame]));
        ok(DSPStepFrames(bench->device, 1));
    }
    DSPTaskInfo info = task_info(built.task);
    bench->split += __builtin_popcountll(info.dsps) > 1;
    for (size_t late = 0; late < info.split_latency; late += SAMPLES) {
        ok(DSPStepFrames(bench->device, 1));
        fifo_get(bench->tap, (float[SAMPLES * MIX_CHANNELS]){0}, (size_t)SAMPLES * MIX_CHANNELS);
    }
    assert_string_equal(DSPStopReasonString(info.reason), DSPStopReasonString(kdspNotStopped));
    bench->spilling += info.spill_bytes > 0;
    assert_fifo_gives(bench->tap, expected->mix.samples, expected->mix.count);
    ok(DSPRemoveTask(built.task));
    for (size_t i = 0; i < graph->node_count; i++) {
        for (uint32_t s = 0; s < MOST_PORTS; s++) {
            const Signal *signal = &expected->fifos[i][s];
            if (built.fifos[i][s] && graph->nodes[i].shape->sections[s].kind == kdspOutputSection) {
                /* A task that is split has run some frames more. */
                if (info.split_latency == 0)
                    assert_int_equal(DSPFIFOGetReadCount(built.fifos[i][s]),
                                     signal->count * sizeof(float));
                assert_fifo_gives(built.fifos[i][s], signal->samples, signal->count);
            }
            if (built.fifos[i][s])
                ok(DSPDisposeFIFO(built.fifos[i][s]));
        }
    }
    ok(DSPDisposeTask(built.task));
}

static uint64_t make_shapes(void)
{
    const char *seed = getenv("RTM_TEST_SEED");
    uint64_t random = seed ? strtoull(seed, NULL, 10) : 1;
    for (size_t i = 0; i < SHAPES; i++) {
        char name[16];
        snprintf(name, sizeof name, "shape%zu", i);
        shapes[i] = random_shape(&random);
        paths[i] = module_shape(name, &shapes[i]);
    }
    return random;
}

/* A task that skips modules cannot be split. */
static void check_one(uint64_t *random, Bench benches[2], bool skips)
{
    static Graph graph;
    static Signals inputs;
    static Signals expected;
    random_graph(random, shapes, SHAPES, &graph);
    for (size_t i = 0; !skips && i < graph.node_count; i++)
        memset(graph.nodes[i].skips, 0, sizeof graph.nodes[i].skips);
    random_signals(random, &graph, &inputs);
    expected = inputs;
    evaluate(&graph, &expected);
    for (size_t i = 0; i < 2; i++)
        check(&benches[i], &graph, &inputs, &expected);
}

static void every_cache_gives_what_the_evaluator_does(void **state)
{
    (void)state;
    uint64_t random = make_shapes();
    Bench benches[] = {bench_open(8 << 10, 1), bench_open(0, 1)};
    for (size_t i = 0; i < TASKS; i++)
        check_one(&random, benches, true);
    /* Or else the small cache was not small enough to prove anything. */
    assert_true(benches[0].spilling > benches[1].spilling);
}

static void so_does_every_number_of_dsps(void **state)
{
    (void)state;
    uint64_t random = make_shapes();
    Bench benches[] = {bench_open(8 << 10, 2), bench_open(0, 4)};
    for (size_t i = 0; i < SPLIT_TASKS; i++)
        check_one(&random, benches, false);
    assert_true(benches[0].split > SPLIT_TASKS / 5 && benches[1].split > SPLIT_TASKS / 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {api_test(so_does_every_number_of_dsps),
                                       api_test(every_cache_gives_what_the_evaluator_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
