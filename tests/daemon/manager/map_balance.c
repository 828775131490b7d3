/* How evenly the mapper spreads typical graphs over 4 to 64 DSPs. It prints the table that is in
 * docs/reference/performance.md. */
#include "map_graphs.h"

#include "support/test.h"

#include <math.h>
#include <stdio.h>

enum {
    SEEDS = 20,
    FEWEST_DSPS = 4,
};

#define MOST_ABOVE_BOUND 0.15

/* Draws a graph of a size to suit its DSPs. */
typedef void Family(Sketch *sketch, uint32_t dsps);

static uint64_t cost_between(Sketch *sketch, uint32_t least_us, uint32_t most_us)
{
    return sketch_random(sketch, least_us * US, most_us * US);
}

/* Filters and convolvers on 8 to 32 channels, and in half of them a linked limiter at the end. */
static void multichannel_chain(Sketch *sketch, uint32_t dsps)
{
    uint32_t channels = 4 * sketch_random(sketch, 2, 8);
    for (uint32_t i = sketch_random(sketch, 4, 8) + dsps / 4; i > 0; i--)
        sketch_append(sketch, channels * cost_between(sketch, 20, 400), channels, true);
    if (sketch_random(sketch, 0, 1))
        sketch_append(sketch, channels * cost_between(sketch, 5, 10), channels, false);
}

/* An equaliser, a compressor and a fader. Returns the last. */
static uint32_t add_strip(Sketch *sketch, uint32_t channels)
{
    sketch_add(sketch, channels * cost_between(sketch, 20, 150), channels, true);
    sketch_append(sketch, channels * cost_between(sketch, 20, 200), channels, false);
    return sketch_append(sketch, channels * cost_between(sketch, 1, 3), channels, true);
}

/* Mono and stereo strips into groups of eight, each with a reverb, and those into a master. */
static void mixing_desk(Sketch *sketch, uint32_t dsps)
{
    uint32_t groups[MAX_DSPS];
    uint32_t group_count = sketch_random(sketch, dsps / 4, dsps / 2) + 1;
    for (uint32_t g = 0; g < group_count; g++) {
        uint32_t strips[8];
        for (size_t i = 0; i < 8; i++)
            strips[i] = add_strip(sketch, sketch_random(sketch, 1, 2));
        uint32_t bus = sketch_add(sketch, cost_between(sketch, 5, 10), 2, false);
        for (size_t i = 0; i < 8; i++)
            sketch_wire(sketch, strips[i], bus);
        groups[g] = sketch_append(sketch, cost_between(sketch, 100, 600), 2, false);
    }
    uint32_t master = sketch_add(sketch, cost_between(sketch, 20, 100), 2, false);
    for (uint32_t g = 0; g < group_count; g++)
        sketch_wire(sketch, groups[g], master);
    sketch_append(sketch, cost_between(sketch, 20, 100), 2, false);
}

/* Stereo pairs: a room filter, a crossover, and for each way a filter, a delay and a limiter. */
static void speakers(Sketch *sketch, uint32_t dsps)
{
    for (uint32_t pair = sketch_random(sketch, dsps / 4, dsps / 2); pair > 0; pair--) {
        uint32_t ways = sketch_random(sketch, 2, 4);
        sketch_add(sketch, cost_between(sketch, 100, 600), 2, true);
        uint32_t crossover = sketch_append(sketch, cost_between(sketch, 10, 40), 2 * ways, false);
        for (uint32_t way = 0; way < ways; way++) {
            uint32_t filter = sketch_add(sketch, cost_between(sketch, 200, 1000), 2, true);
            sketch_wire(sketch, crossover, filter)->from_channel = 2 * way;
            sketch_append(sketch, cost_between(sketch, 4, 20), 2, true);
            sketch_append(sketch, cost_between(sketch, 10, 40), 2, false);
        }
    }
}

static void mono_chain(Sketch *sketch, uint32_t dsps)
{
    for (uint32_t i = sketch_random(sketch, 4 * dsps, 12 * dsps); i > 0; i--)
        sketch_append(sketch, cost_between(sketch, 20, 400), 1, false);
}

/* Each module is fed by one or two of the 30 before it. */
static void random_dag(Sketch *sketch, uint32_t dsps)
{
    uint32_t count = sketch_random(sketch, 4 * dsps, 12 * dsps);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t channels = 1U << sketch_random(sketch, 0, 3);
        sketch_add(sketch, cost_between(sketch, 20, 600), channels, sketch_random(sketch, 0, 1));
        for (uint32_t inputs = sketch_random(sketch, 1, 2); i > 0 && inputs > 0; inputs--)
            sketch_wire(sketch, sketch_random(sketch, i > 30 ? i - 30 : 0, i - 1), i);
    }
}

/* How far the busiest DSP, with its crossings, is above what no mapping could beat. */
static double above_bound(const Sketch *sketch)
{
    double total = 0;
    double bound = 0;
    double busiest = 0;
    for (const MapNode *node = sketch->nodes; node < sketch->nodes + sketch->request.node_count;
         node++) {
        total += (double)node->cost_ns;
        bound = fmax(bound, (double)node->cost_ns / (node->separable ? node->channels : 1));
    }
    for (uint32_t dsp = 0; dsp < sketch->request.dsp_count; dsp++)
        busiest = fmax(busiest, (double)sketch->mapping.load_ns[dsp]);
    return busiest / fmax(bound, total / sketch->request.dsp_count) - 1;
}

/* Prints a row of the table, and returns the worst in it. */
static double simulate(const char *name, Family *family)
{
    double worst_of_all = 0;
    printf("| %s |", name);
    for (uint32_t dsps = FEWEST_DSPS; dsps <= MAX_DSPS; dsps *= 2) {
        double worst = 0;
        double mean = 0;
        double latency = 0;
        for (uint64_t seed = 1; seed <= SEEDS; seed++) {
            Sketch *sketch = sketch_begin(dsps, AMPLE_NS, seed * dsps);
            family(sketch, dsps);
            sketch_plug_in(sketch);
            sketch_map(sketch, dsps);
            worst = fmax(worst, above_bound(sketch));
            mean += above_bound(sketch) / SEEDS;
            latency += (double)sketch->mapping.latency / SEEDS;
        }
        printf(" %.1f%%, %.1f%%, %.0f |", 100 * mean, 100 * worst, latency);
        worst_of_all = fmax(worst_of_all, worst);
    }
    printf("\n");
    return worst_of_all;
}

static void the_busiest_dsp_is_near_the_lower_bound(void **state)
{
    (void)state;
    double worst = simulate("Multichannel chains", multichannel_chain);
    worst = fmax(worst, simulate("Mixing desks", mixing_desk));
    worst = fmax(worst, simulate("Multi-way speakers", speakers));
    worst = fmax(worst, simulate("Mono chains", mono_chain));
    worst = fmax(worst, simulate("Random graphs", random_dag));
    assert_true(worst <= MOST_ABOVE_BOUND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_busiest_dsp_is_near_the_lower_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
