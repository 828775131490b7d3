/* The rules by which costs are learned and tasks give way, on made-up measurements. */
#include "bare.h"

#include "manager/gpb.h"
#include "manager/learn.h"
#include "manager/learned_costs.h"
#include "manager/module.h"
#include "manager/task.h"

static Module *start(ModuleType *type, double estimate_us)
{
    Task *task = bare_task(&manager->host, type, estimate_us);
    bare_start(task, (Insertion){kdspRealTimeList, NULL, RANK_AFTER});
    return task->modules.items[0];
}

static void measure(Module *module, uint32_t ns, uint32_t marked_ns)
{
    learn_module(manager, module, (Measurement){ns, ns, marked_ns});
}

static void lone_outliers_are_ignored_and_recurring_peaks_counted(void **state)
{
    (void)state;
    static const uint32_t stalls[] = {4600, 900, 900, 900, 4000, 900, 900, 3000, 900, 900, 900};
    Module *module = start(smooth, 2000);
    for (size_t i = 0; i < sizeof stalls / sizeof *stalls; i++) {
        measure(module, stalls[i] * US, 0);
        assert_int_equal(module->learning.actual_ns, i < 3 ? 0 : 900 * US);
    }
    /* In every other window: that is, every 64th frame. */
    for (uint32_t i = 0; i < GPB_WINDOWS; i++)
        measure(module, i % 2 ? 1500 * US : 900 * US, 0);
    learn_window(manager, 0, 1500 * US, 0);
    assert_int_equal(module->task->placement.parts.items->reserved_ns,
                     1500 * US + module->task->placement.parts.items->compiled.overhead_ns);
}

static void a_lumpy_peak_is_remembered(void **state)
{
    (void)state;
    Module *module = start(lumpy, 2000);
    for (int i = 0; i < 20; i++)
        measure(module, 100 * US, 0);
    assert_int_equal(gpb_module_cost_ns(module), gpb_module_estimate_ns(module));
    measure(module, 1200 * US, 1200 * US);
    for (int i = 0; i < 20; i++)
        measure(module, 100 * US, 0);
    assert_int_equal(gpb_module_cost_ns(module), 1200 * US);
}

static void run_windows(Module *const *modules, const uint32_t *costs_us, size_t count,
                        uint32_t list_us)
{
    for (int window = 0; window < 3 * GPB_WINDOWS; window++) {
        uint32_t left_us = list_us;
        for (size_t i = 0; i < count; i++) {
            measure(modules[i], modules[i]->task->run.active ? costs_us[i] * US : 0, 0);
            left_us -= modules[i]->task->run.active ? 0 : costs_us[i];
        }
        learn_window(manager, 0, left_us * US, 0);
        assert_true(gpb_reserved_ns(manager, 0) <= gpb_capacity_ns(manager, 0));
    }
}

static void the_furthest_over_its_estimate_gives_way(void **state)
{
    (void)state;
    Module *modules[] = {start(smooth, 100), start(lumpy, 1000), start(smooth, 1000),
                         start(smooth, 1500)};
    run_windows(modules, (uint32_t[]){300, 1000, 1000, 1500}, 4, 3800);
    assert_true(modules[0]->task->run.active);
    run_windows(modules, (uint32_t[]){300, 1600, 1000, 1500}, 4, 4400);
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(modules[i]->task->run.reason,
                         i == 1 ? kdspStopOverBudget : kdspNotStopped);
}

static void among_honest_tasks_the_latest_gives_way(void **state)
{
    (void)state;
    Module *modules[2] = {start(smooth, 3000)};
    run_windows(modules, (uint32_t[]){500}, 1, 500);
    modules[1] = start(lumpy, 2000);
    run_windows(modules, (uint32_t[]){2900, 2000}, 2, 4900);
    assert_true(modules[0]->task->run.active && modules[1]->task->run.reason == kdspStopOverBudget);
    assert_true(modules[0]->task->placement.parts.items->reserved_ns >= 2900 * US);
}

static void time_that_the_thread_never_had_stops_nobody(void **state)
{
    (void)state;
    Module *modules[] = {start(smooth, 1000), start(smooth, 1000), start(smooth, 1000)};
    run_windows(modules, (uint32_t[]){1500, 1500, 1500}, 3, 3500);
    for (size_t i = 0; i < 3; i++)
        assert_true(modules[i]->task->run.active);
}

static void a_stalling_machine_stops_nobody(void **state)
{
    (void)state;
    Module *modules[] = {start(lumpy, 3400), start(smooth, 2)};
    for (uint32_t window = 0; window < 3 * GPB_WINDOWS; window++) {
        learn_module(manager, modules[0],
                     (Measurement){6000 * US, window % 4 ? 3300 * US : 6000 * US, 0});
        learn_module(manager, modules[1], (Measurement){900 * US, 2 * US, 0});
        learn_window(manager, 0, UINT32_MAX, 0);
    }
    assert_true(modules[0]->task->run.active && modules[1]->task->run.active);
}

static void short_sounds_do_not_shield_an_overgrown_task(void **state)
{
    (void)state;
    Module *grown = start(lumpy, 1000);
    for (int window = 0; window < 2 * GPB_WINDOWS; window++) {
        Module *beep = start(smooth, 5);
        measure(grown, 4200 * US, 0);
        learn_window(manager, 0, 4205 * US, 0);
        task_dispose(manager, beep->task);
    }
    assert_int_equal(grown->task->run.reason, kdspStopOverBudget);
}

static void a_task_admitted_at_its_learned_cost_has_kept_its_word(void **state)
{
    (void)state;
    Module *modules[2] = {start(smooth, 200)};
    run_windows(modules, (uint32_t[]){1000}, 1, 1000);
    task_dispose(manager, modules[0]->task);
    modules[0] = start(smooth, 200);
    modules[1] = start(lumpy, 2500);
    run_windows(modules, (uint32_t[]){1000, 3200}, 2, 4200);
    assert_true(modules[0]->task->run.active && !modules[1]->task->run.active);
}

static void a_small_module_is_not_recalled_at_its_cold_cost(void **state)
{
    (void)state;
    Module *first = start(smooth, 1);
    run_windows(&first, (uint32_t[]){15}, 1, 15);
    assert_int_equal(gpb_module_cost_ns(first), 15 * US);
    assert_int_equal(gpb_module_cost_ns(start(smooth, 1)), 1 * US);
}

static bool redesign(Module *module, double estimate_us)
{
    Problem problem;
    Drafts drafts = {0};
    assert_true(module_draft_mode(&drafts, module, 0, &problem));
    draft_answer(manager, drafts.items, drafts.items->instance.shards.items,
                 &(DesignReply){.gpb_ns = estimate_us * US}, sizeof(DesignReply));
    bool adopted = module_adopt_designs(manager, &drafts, &problem);
    drafts_free(manager, &drafts);
    return adopted;
}

static void a_cheaper_design_is_never_refused(void **state)
{
    (void)state;
    Module *module = start(smooth, 1000);
    run_windows(&module, (uint32_t[]){100}, 1, 100);
    start(lumpy, 3800);
    assert_false(redesign(module, 1100));
    assert_true(redesign(module, 900));
    assert_true(gpb_reserved_ns(manager, 0) <= gpb_capacity_ns(manager, 0));
}

static void the_first_version_of_the_learned_costs_is_read(void **state)
{
    (void)state;
    static const char text[] = "{\"version\": 1, \"costs\": [{\"module\": \"m\", \"build\": "
                               "\"0000000000000001\", \"processor\": \"Z80\", "
                               "\"scale\": 240, \"channels\": 2, \"mode\": 0, \"estimate_ns\": "
                               "5000, \"actual_ns\": 70000}]}";
    Problem problem;
    assert_true(learned_costs_parse(&manager->costs, text, sizeof text - 1, &problem));
    assert_int_equal(start(smooth, 5)->learning.actual_ns, 0);
    strcpy(manager->costs.processor, "Z80");
    assert_int_equal(start(smooth, 5)->learning.actual_ns, 70000);
    assert_int_equal(start(smooth, 6)->learning.actual_ns, 0);
    assert_int_equal(start(lumpy, 5)->learning.actual_ns, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        bare_test(lone_outliers_are_ignored_and_recurring_peaks_counted),
        bare_test(a_lumpy_peak_is_remembered),
        bare_test(the_furthest_over_its_estimate_gives_way),
        bare_test(among_honest_tasks_the_latest_gives_way),
        bare_test(time_that_the_thread_never_had_stops_nobody),
        bare_test(a_stalling_machine_stops_nobody),
        bare_test(short_sounds_do_not_shield_an_overgrown_task),
        bare_test(a_task_admitted_at_its_learned_cost_has_kept_its_word),
        bare_test(a_small_module_is_not_recalled_at_its_cold_cost),
        bare_test(a_cheaper_design_is_never_refused),
        bare_test(the_first_version_of_the_learned_costs_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
