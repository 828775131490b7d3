/* Intertask buffers. */
#include "support/fixture.h"

enum {
    FRAMES = 3,
    LENGTH = FRAMES * FRAME
};

typedef struct List {
    DSPDevice *device;
    DSPTask *opener, *players[2], *closer;
    DSPSection *itb;
    DSPFIFO *out;
    float sum[LENGTH];
} List;

static DSPTask *player_into(DSPDevice *device, DSPSection *itb, uint32_t seed, float *sum)
{
    float samples[LENGTH];
    noise(samples, LENGTH, seed);
    for (size_t i = 0; i < LENGTH; i++)
        sum[i] += samples[i];
    DSPTask *task = task_new(device, "player");
    DSPModule *pass = module_load(task, "pass", NULL);
    fifo_put(fifo_on(section(pass, "in")), samples, LENGTH);
    join(section(pass, "out"), itb);
    return task;
}

/* Opens an ITB, closes it, and then puts two players between the two. */
static void chain_build(List *chain, DSPDevice *device, uint32_t seed)
{
    *chain = (List){
        .device = device, .opener = task_new(device, "open"), .closer = task_new(device, "close")};
    ok(DSPOpenITB(chain->opener, NULL, 0, &chain->itb));
    DSPModule *pass = module_load(chain->closer, "pass", NULL);
    join(chain->itb, section(pass, "in"));
    chain->out = fifo_on(section(pass, "out"));
    ok(DSPCloseITB(chain->closer, chain->itb));
    for (uint32_t i = 0; i < 2; i++)
        chain->players[i] = player_into(device, chain->itb, seed + i, chain->sum);
}

static void list_insert(const List *chain, DSPTask *after)
{
    ok(DSPInsertTask(chain->opener, kdspRealTimeList, after ? kdspAfterInsert : kdspTailInsert,
                     after));
    ok(DSPInsertTask(chain->closer, kdspRealTimeList, kdspAfterInsert, chain->opener));
    ok(DSPSetTaskActive(chain->closer));
    for (size_t i = 0; i < 2; i++) {
        ok(DSPInsertTask(chain->players[i], kdspRealTimeList, kdspBeforeInsert, chain->closer));
        ok(DSPSetTaskActive(chain->players[i]));
    }
}

static void assert_maps(DSPTask *task, size_t in, size_t out)
{
    assert_int_equal(task_info(task).itbs_in, in);
    assert_int_equal(task_info(task).itbs_out, out);
}

static size_t free_in_bank_b(DSPTask *task)
{
    size_t bytes = 0;
    ok(DSPGetAvailableOnChipMemory(task, &(size_t){0}, &bytes));
    return bytes;
}

static void open_two_players_and_close(void **state)
{
    (void)state;
    List chain;
    chain_build(&chain, mono_device(), 1);
    list_insert(&chain, NULL);
    ok(DSPStepFrames(chain.device, FRAMES));
    assert_fifo_gives(chain.out, chain.sum, LENGTH);
    assert_maps(chain.opener, 0, 1);
    assert_maps(chain.players[0], 1, 1);
    assert_maps(chain.closer, 1, 0);
    assert_int_equal(section_info(chain.itb).primary, kdspInBankB);

    DSPTask *later = task_new(chain.device, "later");
    ok(DSPInsertTask(later, kdspRealTimeList, kdspTailInsert, NULL));
    assert_int_equal(free_in_bank_b(later) - free_in_bank_b(chain.players[0]),
                     FRAME * sizeof(float));
    DSPTask *stray = player_into(chain.device, chain.itb, 9, chain.sum);
    refused(DSPInsertTask(stray, kdspRealTimeList, kdspAfterInsert, chain.closer), kdspITBNotOpen,
            "not open");
    refused(DSPInsertTask(stray, kdspRealTimeList, kdspBeforeInsert, chain.opener), kdspITBNotOpen,
            "not open");
}

static void itbs_nest_and_are_private(void **state)
{
    (void)state;
    /* With the small cache they do not all fit, and some lie in local memory. */
    for (size_t cache = 0; cache <= 4096; cache += 4096) {
        List outer;
        List inner;
        List foreign;
        DSPDevice *device = device_with(.channels = 1, .cache = cache);
        DSPDevice *other = device_join();
        chain_build(&outer, device, 1);
        chain_build(&inner, device, 3);
        chain_build(&foreign, other, 5);
        list_insert(&outer, NULL);
        list_insert(&inner, outer.players[0]);
        DSPTask *reference = NULL;
        ok(DSPGetIndexedTask(other, 8, &reference));
        list_insert(&foreign, reference);
        ok(DSPStepFrames(device, FRAMES));
        assert_fifo_gives(outer.out, outer.sum, LENGTH);
        assert_fifo_gives(inner.out, inner.sum, LENGTH);
        assert_fifo_gives(foreign.out, foreign.sum, LENGTH);
        assert_maps(inner.players[1], 2, 2);
        assert_maps(foreign.players[0], 1, 1);
        assert_int_equal(section_info(foreign.itb).primary,
                         cache ? kdspInLocalMemory : kdspInBankB);
        device_close(other);
        device_close(device);
    }
}

static void removing_the_opener_first_leaves_nothing_dangling(void **state)
{
    (void)state;
    List chain;
    chain_build(&chain, mono_device(), 1);
    list_insert(&chain, NULL);
    ok(DSPStepFrames(chain.device, 1));
    ok(DSPRemoveTask(chain.opener));
    assert_int_equal(inbox_take(chain.device)->count, 3);
    assert_stopped(chain.players[0], kdspStopITBClosed);
    refused(DSPSetTaskActive(chain.closer), kdspITBNotOpen, "close");
    ok(DSPStepFrames(chain.device, 1));

    ok(DSPInsertTask(chain.opener, kdspRealTimeList, kdspHeadInsert, NULL));
    ok(DSPSetTaskActive(chain.players[0]));
    ok(DSPSetTaskActive(chain.players[1]));
    ok(DSPSetTaskActive(chain.closer));
    ok(DSPStepFrames(chain.device, 1));
    assert_fifo_gives(chain.out, chain.sum, 2 * (size_t)FRAME);

    ok(DSPDisposeTask(chain.opener));
    assert_stopped(chain.closer, kdspStopITBClosed);
    ok(DSPSetTaskActive(chain.players[0]));
    ok(DSPSetTaskActive(chain.closer));
    ok(DSPStepFrames(chain.device, 1));
    assert_fifo_gives(chain.out, NULL, FRAME);
    assert_maps(chain.closer, 0, 0);
}

static void a_closer_before_a_user_stops_it(void **state)
{
    (void)state;
    List chain;
    chain_build(&chain, mono_device(), 1);
    list_insert(&chain, NULL);
    ok(DSPRemoveTask(chain.closer));
    ok(DSPInsertTask(chain.closer, kdspRealTimeList, kdspBeforeInsert, chain.players[1]));
    assert_stopped(chain.players[1], kdspStopITBClosed);
    assert_true(task_info(chain.players[0]).active);
}

static void a_detached_task_shares_no_itb_with_a_client(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPSection *itb = NULL;
    ok(DSPOpenITB(task_new(device, "opener"), NULL, 0, &itb));
    DSPTask *task = task_new(device, "detached");
    DSPSection *out = section(module_load(task, "tone", NULL), "out");
    task_start_in(task, kdspRealTimeList);
    ok(DSPDetachTask(task, 0));
    ok(DSPRemoveTask(task));
    refused(DSPConnectSections(out, itb, kdspDirectConnection), kdspBadConnection, "detached");
    refused(DSPOpenITB(task, NULL, 0, &itb), kdspWrongState, "detached");
    join(out, sound_mix(device));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(open_two_players_and_close),
        api_test(itbs_nest_and_are_private),
        api_test(a_closer_before_a_user_stops_it),
        api_test(a_detached_task_shares_no_itb_with_a_client),
        api_test(removing_the_opener_first_leaves_nothing_dangling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
