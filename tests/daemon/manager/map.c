/* The mapper: cases worked by hand, and its rules on random graphs. */
#include "map_graphs.h"

#include "support/test.h"

static Sketch *chain_of(uint32_t length, uint32_t channels, bool separable, uint32_t dsp_count,
                        uint64_t free_ns)
{
    Sketch *sketch = sketch_begin(dsp_count, free_ns, 0);
    for (uint32_t i = 0; i < length; i++)
        sketch_append(sketch, 800 * US, channels, separable);
    sketch_plug_in(sketch);
    return sketch;
}

static void convolution_splits_by_channels(void **state)
{
    (void)state;
    for (uint32_t dsps = 2; dsps <= 8; dsps *= 2) {
        Sketch *sketch = sketch_begin(8, AMPLE_NS, 0);
        sketch_append(sketch, 4000 * US, 8, true);
        sketch_append(sketch, 8 * US, 8, true);
        sketch_plug_in(sketch);
        sketch_map(sketch, dsps);
        assert_int_equal(sketch->mapping.latency, 2);
        assert_int_equal(sketch->shards[0].count, dsps);
        for (uint32_t i = 0; i < dsps; i++)
            assert_int_equal(sketch->shards[0].items[i].count, 8 / dsps);
        assert_memory_equal(sketch->shards[0].items, sketch->shards[1].items, dsps * sizeof(Shard));
    }
}

static void channels_are_preferred_to_a_pipeline(void **state)
{
    (void)state;
    Sketch *sketch = chain_of(4, 4, true, 4, AMPLE_NS);
    sketch_map(sketch, 4);
    assert_int_equal(sketch->mapping.latency, 2);
    assert_int_equal(sketch_count_dsps(sketch), 4);
}

static void a_mono_chain_is_pipelined(void **state)
{
    (void)state;
    Sketch *sketch = chain_of(8, 1, true, 4, AMPLE_NS);
    sketch_map(sketch, 4);
    assert_int_equal(sketch->mapping.latency, 4);
    for (uint32_t i = 0; i < 8; i += 2)
        assert_int_equal(sketch->shards[i].items[0].dsp, sketch->shards[i + 1].items[0].dsp);
    sketch->nodes[0].reads_sound = false;
    sketch_map(sketch, 4);
    assert_int_equal(sketch->mapping.latency, 3);
}

static void branches_go_side_by_side(void **state)
{
    (void)state;
    Sketch *sketch = sketch_begin(4, AMPLE_NS, 0);
    sketch_add(sketch, 10 * US, 2, false);
    for (uint32_t way = 0; way < 4; way++) {
        sketch_wire(sketch, 0, sketch_add(sketch, 500 * US, 2, false));
        sketch_append(sketch, 500 * US, 2, false);
    }
    uint32_t mixer = sketch_add(sketch, 10 * US, 2, false);
    for (uint32_t way = 0; way < 4; way++)
        sketch_wire(sketch, 2 + 2 * way, mixer);
    sketch_plug_in(sketch);
    sketch_map(sketch, 4);
    assert_int_equal(sketch->mapping.latency, 2);
    assert_int_equal(sketch_count_dsps(sketch), 4);
}

static void a_loop_stays_whole(void **state)
{
    (void)state;
    Sketch *sketch = chain_of(4, 2, true, 8, AMPLE_NS);
    sketch_wire(sketch, 3, 0);
    sketch_map(sketch, 8);
    assert_int_equal(sketch_count_dsps(sketch), 1);
    assert_int_equal(sketch->mapping.latency, 0);
}

static void as_few_dsps_as_fit_are_used(void **state)
{
    (void)state;
    const uint64_t free_ns[] = {5000 * US, 4000 * US, 1700 * US, 900 * US};
    const uint32_t needed[] = {1, 2, 3, 6};
    for (size_t i = 0; i < 4; i++) {
        Sketch *sketch = chain_of(6, 1, false, 8, free_ns[i]);
        sketch_map(sketch, 0);
        assert_true(sketch->mapping.fits);
        assert_int_equal(sketch_count_dsps(sketch), needed[i]);
    }
}

static void as_many_dsps_as_were_asked_for_are_used(void **state)
{
    (void)state;
    for (uint32_t spread = 1; spread <= 12; spread++) {
        Sketch *sketch = chain_of(1, 8, true, 10, AMPLE_NS);
        sketch_map(sketch, spread);
        assert_int_equal(sketch_count_dsps(sketch), spread < 8 ? spread : 8);
    }
}

static void busy_dsps_get_less(void **state)
{
    (void)state;
    Sketch *sketch = chain_of(1, 8, true, 3, 650 * US);
    sketch->request.free_ns[0] = 50 * US;
    sketch->request.free_ns[1] = 250 * US;
    for (uint32_t spread = 0; spread <= 3; spread += 3) {
        sketch_map(sketch, spread);
        assert_true(sketch->mapping.fits);
        assert_int_equal(sketch_count_dsps(sketch), 2);
    }
}

/* Only one of the two small DSPs can be given anything. */
static void what_fits_on_fewer_is_not_refused(void **state)
{
    (void)state;
    Sketch *sketch = chain_of(3, 1, false, 3, 2000 * US);
    sketch->nodes[1].cost_ns = 10 * US;
    sketch->request.free_ns[1] = sketch->request.free_ns[2] = 100 * US;
    sketch_map(sketch, 3);
    assert_true(sketch->mapping.fits);
}

static void too_much_gets_the_nearest_mapping(void **state)
{
    (void)state;
    Sketch *sketch = chain_of(4, 1, false, 2, 1000 * US);
    sketch_map(sketch, 0);
    assert_false(sketch->mapping.fits);
    assert_in_range(sketch->mapping.load_ns[0], 1600 * US, 1620 * US);
    assert_in_range(sketch->mapping.load_ns[1], 1600 * US, 1620 * US);
}

static void wire_at_random(Sketch *sketch, uint32_t from, uint32_t to)
{
    MapEdge *edge = sketch_wire(sketch, from, to);
    edge->binds = sketch_random(sketch, 0, 30) == 0;
    if (sketch_random(sketch, 0, 1))
        return;
    edge->count = sketch_random(sketch, 1, edge->count);
    edge->from_channel = sketch_random(sketch, 0, sketch->nodes[from].channels - edge->count);
    edge->to_channel = sketch_random(sketch, 0, sketch->nodes[to].channels - edge->count);
}

static Sketch *random_graph(uint64_t seed)
{
    Sketch *sketch = sketch_begin(seed % 16 ? 1 + (uint32_t)seed % 7 : MAX_DSPS, 0, seed);
    uint32_t count = sketch_random(sketch, 0, 30);
    uint32_t channels = sketch_random(sketch, 1, 32);
    for (uint32_t dsp = 0; dsp < sketch->request.dsp_count; dsp++)
        sketch->request.free_ns[dsp] = seed % 3 ? sketch_random(sketch, 0, 8) * 500 * US : AMPLE_NS;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t cost_ns = sketch_random(sketch, 0, 1U << sketch_random(sketch, 0, 21));
        channels = sketch_random(sketch, 0, 3) ? channels : sketch_random(sketch, 1, 32);
        sketch_add(sketch, cost_ns, channels, sketch_random(sketch, 0, 3));
        sketch->nodes[i].reads_sound = sketch_random(sketch, 0, 3) == 0;
        sketch->nodes[i].writes_sound = sketch_random(sketch, 0, 3) == 0;
        for (uint32_t inputs = sketch_random(sketch, 0, 2); i > 0 && inputs > 0; inputs--)
            wire_at_random(sketch, inputs == 1 ? i - 1 : sketch_random(sketch, 0, i - 1), i);
        if (sketch_random(sketch, 0, 20) == 0)
            wire_at_random(sketch, i, sketch_random(sketch, i / 2, i));
    }
    return sketch;
}

static void random_graphs_keep_the_rules(void **state)
{
    (void)state;
    uint32_t split = 0;
    for (uint64_t seed = 1; seed <= 2000; seed++) {
        Sketch *sketch = random_graph(seed);
        sketch_map(sketch, seed % 2 ? 0 : sketch_random(sketch, 1, sketch->request.dsp_count + 1));
        split += sketch_count_dsps(sketch) > 1;
    }
    assert_true(split > 500);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(convolution_splits_by_channels),
        cmocka_unit_test(channels_are_preferred_to_a_pipeline),
        cmocka_unit_test(a_mono_chain_is_pipelined),
        cmocka_unit_test(branches_go_side_by_side),
        cmocka_unit_test(a_loop_stays_whole),
        cmocka_unit_test(as_few_dsps_as_fit_are_used),
        cmocka_unit_test(as_many_dsps_as_were_asked_for_are_used),
        cmocka_unit_test(busy_dsps_get_less),
        cmocka_unit_test(what_fits_on_fewer_is_not_refused),
        cmocka_unit_test(too_much_gets_the_nearest_mapping),
        cmocka_unit_test(random_graphs_keep_the_rules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
