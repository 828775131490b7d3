/* AutoCache, DemandCache, and where the manager puts things. */
#include "support/fixture.h"

#include "fixtures/puppet.h"

#include <stdio.h>

enum {
    MOVES = kdspLoad | kdspSave | kdspClear,
    WORDS = 16
};

/* ---- Every combination of flags ---- */

static bool is_legal(bool demand_cache, uint32_t flags)
{
    bool banked = flags & kdspAnyBank;
    return !(flags & kdspLoad && flags & kdspClear) &&
           (banked || !(flags & (kdspLoad | kdspSave))) &&
           (banked || !demand_cache || !(flags & kdspStatic));
}

/* What the module finds in the section's first word, in frames 0, 1 and 2. It leaves half of what
 * it found, plus its seed of 0.5. */
static float found_in(uint32_t flags, int frame)
{
    bool lasts =
        !(flags & kdspAnyBank) ? !(flags & kdspClear) : flags & kdspLoad && flags & kdspSave;
    return lasts && frame > 0 ? found_in(flags, frame - 1) / 2 + 0.5F : 0;
}

static void check_flags(DSPDevice *device, const char *path, bool demand_cache, uint32_t flags)
{
    DSPTask *task = task_new(device, "flags");
    DSPModule *module = module_load(task, path, NULL);
    DSPFIFO *out = fifo_on(section(module, "s1"));
    bool dynamic = demand_cache && !(flags & kdspStatic);
    bool has_container = dynamic || !(flags & kdspAnyBank) || flags & (kdspLoad | kdspSave);
    void *container = NULL;
    assert_int_equal(DSPGetSectionData(section(module, "s0"), &container, NULL),
                     has_container ? kdspNoError : kdspWrongState);
    task_start_in(task, kdspRealTimeList);
    for (int frame = 0; frame < 3; frame++) {
        ok(DSPStepFrames(device, 1));
        float found = found_in(flags, frame);
        assert_fifo_gives(out, &(float){(0.5F * 0.75F + found * 0.125F) * 0.3F + 0.02F}, 1);
        bool written = flags & kdspSave || !(flags & kdspAnyBank);
        assert_true(!container || *(float *)container == (written ? found / 2 + 0.5F : 0));
    }
    DSPPlace place = dynamic || !(flags & kdspAnyBank) ? kdspInLocalMemory
                     : flags & kdspBankA               ? kdspInBankA
                                                       : kdspInBankB;
    assert_int_equal(section_info(section(module, "s0")).primary, place);
    ok(DSPDisposeTask(task));
    ok(DSPDisposeFIFO(out));
}

static void each_combination_of_flags_works_or_is_refused(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *spare = task_new(device, "spare");
    for (uint32_t code = 0; code < 128; code++) {
        bool demand_cache = code & 64;
        uint32_t flags = code & 63;
        Shaped shape = {demand_cache ? kdspDemandCache : 0,
                        2,
                        {{kdspDataSection, flags, 1, 1},
                         {kdspOutputSection, kdspSave | kdspStatic | kdspBankB, 1, 1}}};
        char name[16];
        snprintf(name, sizeof name, "flags%u", code);
        const char *path = module_shape(name, &shape);
        if (is_legal(demand_cache, flags))
            check_flags(device, path, demand_cache, flags);
        else
            refused(DSPLoadModule(spare, path, NULL, NULL), kdspBadModule, "section s0: ");
    }
}

static void check_unwritten(DSPDevice *device, const char *path)
{
    DSPTask *task = task_new(device, "idler");
    DSPModule *module = module_load(task, path, OPTIONS(.id = "m"));
    DSPModule *pass = module_load(task, "pass", NULL);
    join(section(module, "s0"), section(pass, "in"));
    DSPFIFO *out = fifo_on(section(pass, "out"));
    float samples[FRAME];
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, 1));
    fifo_get(out, samples, FRAME);
    assert_true(samples[0] != 0);
    ok(DSPSetTaskParameters(task, "{\"m.idle\": true}"));
    ok(DSPStepFrames(device, 1));
    assert_fifo_gives(out, (float[FRAME]){0}, FRAME);
    ok(DSPDisposeTask(task));
    ok(DSPDisposeFIFO(out));
}

static void an_output_that_is_left_unwritten_is_silent(void **state)
{
    (void)state;
    static const uint32_t places[] = {0, kdspSave | kdspBankB, kdspSave | kdspBankB | kdspStatic};
    DSPDevice *device = mono_device();
    for (uint32_t code = 0; code < 4 * COUNT(places); code++) {
        uint32_t flags = places[code / 4] | kdspScalable | (code & 1 ? kdspClear : 0);
        Shaped shape = {code & 2 ? kdspDemandCache : 0, 1, {{kdspOutputSection, flags, 1, 1}}};
        char name[16];
        snprintf(name, sizeof name, "idler%u", code);
        check_unwritten(device, module_shape(name, &shape));
    }
}

static void more_than_32_sections_need_demand_cache(void **state)
{
    (void)state;
    Shaped shape = {0, 41, {{kdspOutputSection, kdspSave | kdspBankB, 1, 1}}};
    float stirred = 0.5F;
    for (uint32_t s = 1; s < shape.count; s++) {
        shape.sections[s] =
            (ShapedSection){kdspDataSection, kdspLoad | kdspSave | kdspAnyBank, 1, 1};
        stirred = stirred * 0.75F + 0.5F * 0.125F;
    }
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "many");
    refused(DSPLoadModule(task, module_shape("auto", &shape), NULL, NULL), kdspBadModule,
            "more than 32");
    shape.flags = kdspDemandCache;
    DSPFIFO *out = fifo_on(section(module_load(task, module_shape("demand", &shape), NULL), "s0"));
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, 2));
    fifo_get(out, &(float){0}, 1);
    assert_fifo_gives(out, &(float){stirred * 0.3F + 0.01F}, 1);
}

/* ---- Pushes and pops ---- */

#define ORDERS(...) (Order[]){__VA_ARGS__}, sizeof((Order[]){__VA_ARGS__})

static const Inbox *order(DSPDevice *device, DSPModule *puppet, const Order *orders, size_t bytes)
{
    ok(DSPSendModuleMessage(puppet, orders, bytes));
    ok(DSPStepFrames(device, 1));
    return inbox_take(device);
}

static void a_pushed_section_is_a_copy(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "puppet");
    DSPModule *puppet = module_load(task, "puppet", NULL);
    task_start_in(task, kdspRealTimeList);
    /* The banks are two stacks, so B can be popped from between the two in A. */
    const Inbox *inbox =
        order(device, puppet,
              ORDERS({PUPPET_COUNT, PUPPET_A1}, {PUPPET_COUNT, PUPPET_A2}, {PUPPET_COUNT, PUPPET_B},
                     {PUPPET_COUNT, PUPPET_B}, {PUPPET_PUSH, PUPPET_A1}, {PUPPET_PUSH, PUPPET_B},
                     {PUPPET_PUSH, PUPPET_A2}, {PUPPET_COUNT, PUPPET_A1}, {PUPPET_COUNT, PUPPET_A2},
                     {PUPPET_COUNT, PUPPET_B}, {PUPPET_POP, PUPPET_B}, {PUPPET_POP, PUPPET_A2},
                     {PUPPET_POP, PUPPET_A1}, {PUPPET_COUNT, PUPPET_A1}, {PUPPET_COUNT, PUPPET_A2},
                     {PUPPET_COUNT, PUPPET_B}));
    static const int32_t expected[] = {1, 1, 1, 2, 2, 2, 1, 3, 2, 2};
    assert_int_equal(inbox->count, COUNT(expected));
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_int_equal(inbox->items[i].word, expected[i]);
}

static void the_section_table_is_on_or_off_chip(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    for (int on_chip = 0; on_chip < 2; on_chip++) {
        DSPTask *task = task_new(device, "puppet");
        DSPModule *puppet = module_load(task, on_chip ? "puppet" : "puppet-off-chip", NULL);
        task_start_in(task, kdspRealTimeList);
        assert_int_equal(order(device, puppet, ORDERS({PUPPET_SIZE, PUPPET_A1}))->items[0].word,
                         WORDS);
        /* The two stacks: both sections of bank A, and all that is left of bank B. */
        size_t bank_b = 0;
        ok(DSPGetAvailableOnChipMemory(task, &(size_t){0}, &bank_b));
        size_t stacks = sizeof(int32_t) * 2 * WORDS + bank_b;
        assert_int_equal(task_info(task).cache_used > stacks, on_chip);
    }
}

static void a_bad_push_or_pop_stops_the_task(void **state)
{
    (void)state;
    static const struct {
        Order orders[3];
        size_t count;
        DSPStopReason reason;
        const char *text;
    } cases[] = {
        {{{PUPPET_PUSH, PUPPET_HUGE}}, 1, kdspStopBadPush, "section huge"},
        {{{PUPPET_PUSH, PUPPET_OFF_CHIP}}, 1, kdspStopBadPush, "section off-chip"},
        {{{PUPPET_PUSH, 99}}, 1, kdspStopBadPush, "no section 99"},
        {{{PUPPET_PUSH, PUPPET_B}, {PUPPET_PUSH, PUPPET_B}}, 2, kdspStopBadPush, "section b"},
        {{{PUPPET_POP, PUPPET_A1}}, 1, kdspStopBadPop, "section a1"},
        {{{PUPPET_POP, PUPPET_OFF_CHIP}}, 1, kdspStopBadPop, "section off-chip"},
        {{{PUPPET_PUSH, PUPPET_A1}, {PUPPET_PUSH, PUPPET_A2}, {PUPPET_POP, PUPPET_A1}},
         3,
         kdspStopBadPop,
         "section a1"},
        {{{PUPPET_PUSH, PUPPET_A2}}, 1, kdspStopBadPop, "section a2"},
    };
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "puppet");
    DSPModule *puppet = module_load(task, "puppet", NULL);
    task_start_in(task, kdspRealTimeList);
    for (size_t i = 0; i < COUNT(cases); i++) {
        const Inbox *inbox = order(device, puppet, cases[i].orders, cases[i].count * sizeof(Order));
        const DSPMessage *message = &inbox->items[0].message;
        assert_int_equal(inbox->count, 1);
        assert_true(message->kind == kdspTaskInactiveMessage && message->task == task &&
                    message->module == puppet);
        assert_int_equal(message->reason, cases[i].reason);
        assert_contains(inbox->items[0].text, cases[i].text);
        assert_stopped(task, cases[i].reason);
        ok(DSPSetTaskActive(task));
    }
}

static void the_host_shares_and_sizes_sections(void **state)
{
    (void)state;
    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "puppets");
    DSPModule *first = module_load(task, "puppet", NULL);
    DSPModule *second = module_load(task, "puppet", NULL);
    void *shared = NULL;
    join(section(first, "shared"), section(second, "shared"));
    ok(DSPGetSectionData(section(second, "shared"), &shared, NULL));
    ok(DSPSetSectionSize(section(first, "list"), 1000));
    refused(DSPSetSectionSize(section(first, "a1"), 1000), kdspWrongState, "does not allow");
    refused(
        DSPConnectSections(section(first, "list"), section(second, "list"), kdspDirectConnection),
        kdspSectionsDoNotMatch, "1 x 1000 int32");
    task_start_in(task, kdspRealTimeList);
    refused(DSPGetSectionData(section(first, "a1"), &(void *){0}, NULL), kdspWrongState,
            "first inserted");

    *(int32_t *)shared = 40;
    assert_int_equal(order(device, first, ORDERS({PUPPET_COUNT, PUPPET_SHARED}))->items[0].word,
                     41);
    assert_int_equal(order(device, second, ORDERS({PUPPET_COUNT, PUPPET_SHARED}))->items[0].word,
                     42);
    assert_int_equal(*(int32_t *)shared, 42);
    assert_int_equal(order(device, first, ORDERS({PUPPET_SIZE, PUPPET_LIST}))->items[0].word, 1000);
}

/* ---- Allocation ---- */

static void the_fifo_read_is_the_only_move_of_audio(void **state)
{
    (void)state;
    enum {
        FRAMES = 10,
        CODES = FRAME / 3
    };
    int8_t codes[FRAMES * CODES];
    float expected[FRAMES * FRAME];
    for (size_t i = 0; i < COUNT(codes); i++)
        codes[i] = (int8_t)(i * 7);
    for (size_t i = 0; i < COUNT(expected); i++) {
        size_t code = i / 3;
        expected[i] = (float)codes[code] / 128;
    }

    DSPDevice *device = mono_device();
    DSPTask *task = task_new(device, "speech");
    DSPModule *decoder = module_load(task, "decode", OPTIONS(.scale = CODES));
    DSPModule *converter = module_load(task, "triple", OPTIONS(.scale = CODES));
    ok(DSPFIFOWrite(fifo_on(section(decoder, "in")), codes, sizeof codes, NULL));
    join(section(decoder, "out"), section(converter, "in"));
    join(section(converter, "out"), sound_mix(device));
    task_start_at(task, kdspPlayPoint);
    DSPFIFO *tap = tap_start(device).out;
    ok(DSPStepFrames(device, FRAMES));

    assert_fifo_gives(tap, expected, COUNT(expected));
    DSPTaskInfo info = task_info(task);
    assert_int_equal(info.fifo_bytes, sizeof codes);
    assert_int_equal(info.spill_bytes, 0);
    assert_int_equal(info.data_bytes, 0);
    /* Within the cache, the mix is copied once, in case the frame has to be undone. */
    assert_int_equal(info.cache_bytes, sizeof expected);
    assert_int_equal(section_info(section(decoder, "out")).runtime_flags & MOVES, 0);
    assert_int_equal(section_info(section(converter, "in")).runtime_flags & MOVES, 0);
    assert_int_equal(section_info(section(converter, "out")).runtime_flags & MOVES, 0);
}

static void a_long_chain_reuses_its_buffers(void **state)
{
    (void)state;
    static const struct {
        const char *module;
        size_t buffers;
    } cases[] = {{"gain", 1}, {"tilt", 2}};
    DSPDevice *device = mono_device();
    for (size_t i = 0; i < COUNT(cases); i++) {
        DSPTask *task = task_new(device, "chain");
        DSPSection *last = sound_mix(device);
        for (int n = 0; n < 100; n++) {
            DSPModule *module = module_load(task, cases[i].module, NULL);
            join(last, section(module, "in"));
            last = section(module, "out");
        }
        ok(DSPConnectSections(last, sound_mix(device), kdspIndirectConnection));
        ok(StdSndInsertTask(task, kdspPostprocessPoint));
        assert_int_equal(task_info(task).buffers, cases[i].buffers);
    }
}

/* In a cache of two 4 KiB banks, a first module leaves a 1 KiB result in the middle of bank A for
 * the last. Between them runs one that needs `bytes` there, and all of bank B. */
static DSPTaskInfo squeeze(uint32_t bytes, DSPSectionInfo *result, DSPSectionInfo *reader)
{
    const ShapedSection work = {kdspDataSection, kdspBankA, 1, 384};
    const Shaped maker = {0, 2, {work, {kdspOutputSection, kdspSave | kdspBankA, 1, 256}}};
    const Shaped hog = {
        0, 2, {{kdspDataSection, kdspBankB, 1, 1024}, {kdspDataSection, kdspBankA, 1, bytes / 4}}};
    const Shaped taker = {0, 1, {{kdspInputSection, kdspLoad | kdspBankA, 1, 256}}};
    DSPDevice *device = device_with(.cache = 8 << 10);
    DSPTask *task = task_new(device, "squeezed");
    DSPSection *from = section(module_load(task, module_shape("maker", &maker), NULL), "s1");
    module_load(task, module_shape("hog", &hog), NULL);
    DSPSection *to = section(module_load(task, module_shape("taker", &taker), NULL), "s0");
    join(from, to);
    task_start_in(task, kdspRealTimeList);
    ok(DSPStepFrames(device, 1));
    *result = section_info(from);
    *reader = section_info(to);
    DSPTaskInfo info = task_info(task);
    device_close(device);
    return info;
}

static void a_buffer_stays_then_moves_then_spills(void **state)
{
    (void)state;
    DSPSectionInfo result;
    DSPSectionInfo reader;
    DSPTaskInfo info = squeeze(1024, &result, &reader);
    assert_true(info.cache_bytes == 0 && info.spill_bytes == 0);
    assert_true(result.primary == kdspInBankA && result.offset == 1536 && reader.offset == 1536);
    assert_int_equal((result.runtime_flags | reader.runtime_flags) & MOVES, 0);

    info = squeeze(2048, &result, &reader);
    assert_true(info.cache_bytes == 1024 && info.spill_bytes == 0);
    assert_true(reader.primary == kdspInBankA && reader.offset == 0);

    info = squeeze(3584, &result, &reader);
    assert_true(info.cache_bytes == 0 && info.spill_bytes == 2048);
    assert_true(result.runtime_flags & kdspSave && reader.runtime_flags & kdspLoad);
    assert_true(result.secondary == kdspInLocalMemory && reader.secondary == kdspInLocalMemory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(each_combination_of_flags_works_or_is_refused),
        api_test(an_output_that_is_left_unwritten_is_silent),
        api_test(more_than_32_sections_need_demand_cache),
        api_test(a_pushed_section_is_a_copy),
        api_test(the_section_table_is_on_or_off_chip),
        api_test(a_bad_push_or_pop_stops_the_task),
        api_test(the_host_shares_and_sizes_sections),
        api_test(the_fifo_read_is_the_only_move_of_audio),
        api_test(a_long_chain_reuses_its_buffers),
        api_test(a_buffer_stays_then_moves_then_spills),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
