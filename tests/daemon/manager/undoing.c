/* What is left after a change of gear that is refused, or a replacement that fails. */
#include "bare.h"

#include "manager/connect.h"
#include "manager/gear.h"
#include "manager/gpb.h"
#include "manager/learn.h"
#include "manager/model/standard.h"
#include "manager/replace.h"
#include "manager/task.h"
#include "manager/task_list.h"

static Client *client_open(void)
{
    Problem problem;
    return client_new(manager, 1, &problem);
}

static Task *effect_start(Client *client, double estimate_us)
{
    Task *task = bare_task(client, smooth, estimate_us);
    bare_start(task, standard_insertion(manager, kdspPostprocessPoint));
    return task;
}

static Task *effect_replace(Task *old, double estimate_us)
{
    Problem problem;
    Task *task = bare_task(old->owner, smooth, estimate_us);
    assert_true(replace_begin(manager, task, old, kdspPostprocessPoint, &problem));
    return task;
}

static bool card_answer(void *agrees, Problem *problem)
{
    return *(bool *)agrees || problem_set(problem, kdspBadArgument, "the card cannot");
}

/* To frames of 10 ms, in which every module is estimated at `estimate_us`. */
static bool gear_double(double estimate_us, bool card_agrees)
{
    Problem problem;
    Drafts drafts = {0};
    Gear gear = {48000, 480, 2};
    assert_true(gear_draft(manager, gear, &drafts, &problem));
    bare_answer(&drafts, estimate_us);
    bool taken = gear_adopt(manager, gear, &drafts, card_answer, &card_agrees, &problem);
    drafts_free(manager, &drafts);
    return taken;
}

static void a_gear_ends_a_replacement_only_if_it_is_taken(void **state)
{
    (void)state;
    Task *old = effect_start(client_open(), 3000);
    Task *task = effect_replace(old, 3500);
    uint64_t reserved_ns = gpb_reserved_ns(manager, 0);
    assert_false(gear_double(9000, true));
    assert_false(gear_double(7000, false));
    assert_ptr_equal(task->replacement.predecessor, old);
    assert_int_equal(gpb_reserved_ns(manager, 0), reserved_ns);

    /* There is no room for both tasks, and none is needed. */
    assert_true(gear_double(7000, true));
    assert_null(task->replacement.predecessor);
    assert_true(task->run.active);
    assert_in_range(gpb_reserved_ns(manager, 0), 7000 * US, 7100 * US);
}

/* The tasks have outgrown the old gear, so they could not be admitted to it afresh. */
static void a_refused_gear_leaves_the_reservations(void **state)
{
    (void)state;
    Client *client = client_open();
    Task *tasks[] = {effect_start(client, 1500), effect_start(client, 1500)};
    for (int i = 0; i < 2 * GPB_WINDOWS; i++)
        learn_module(manager, tasks[i % 2]->modules.items[0],
                     (Measurement){2500 * US, 2500 * US, 0});
    uint64_t reserved_ns = gpb_reserved_ns(manager, 0);
    assert_false(gear_double(3500, false));
    assert_int_equal(gpb_reserved_ns(manager, 0), reserved_ns);
}

/* The mix waits a frame in a delay line, for its way through a late module. A new line would be
 * silent for that long. */
static void a_refused_gear_leaves_the_delay_lines(void **state)
{
    (void)state;
    Problem problem;
    Task *task = bare_task(client_open(), late, 100);
    Section *out = &task->modules.items[0]->sections[1];
    Section *sum = &bare_module(task, late, 100)->sections[0];
    assert_true(
        connect_sections(manager->sound_output, 0, sum, 0, 0, kdspAlignedConnection, &problem));
    assert_true(connect_sections(out, 0, sum, 0, 0, kdspAlignedConnection, &problem));
    bare_start(task, standard_insertion(manager, kdspPostprocessPoint));
    const Wire *wire = sum->wires.items;
    const Block *line = wire->line;
    size_t memory = task->memory;
    assert_int_equal(line->bytes, sizeof(LagLine) + sizeof(float[2][240]));

    assert_false(gear_double(100, false));
    assert_true(task_list_compile(manager, LIST_REALTIME, &problem));
    assert_ptr_equal(wire->line, line);
    assert_ptr_not_equal(line->list, &manager->orders.old_blocks);
    assert_int_equal(task->memory, memory);

    assert_true(gear_double(100, true));
    assert_int_equal(wire->line->bytes, sizeof(LagLine) + sizeof(float[2][480]));
    assert_ptr_equal(line->list, &manager->orders.old_blocks);
}

static void a_refused_replacement_leaves_the_one_before(void **state)
{
    (void)state;
    Problem problem;
    Task *first = effect_start(client_open(), 100);
    Task *second = effect_replace(first, 100);
    Task *third = bare_task(first->owner, smooth, 100);
    manager->memory_limit = 0;
    assert_false(replace_begin(manager, third, second, kdspPostprocessPoint, &problem));
    assert_int_equal(problem.code, kdspNotEnoughMemory);
    assert_ptr_equal(second->replacement.predecessor, first);
    assert_int_equal(second->replacement.fade.kind, FADE_TAKE_OVER);
}

/* Crashes the new task, and checks what the clients are told of the old one. */
static void assert_undone(Task *task, const char *words)
{
    task_halt(manager, task, kdspStopCrash, NULL, NULL, NULL);
    replace_settle_all(manager);
    assert_contains(notices[kdspReplacementFailedMessage], words);
}

static void an_old_task_that_has_faded_out_is_started_again(void **state)
{
    (void)state;
    Task *old = effect_start(client_open(), 3000);
    assert_undone(effect_replace(old, 3000), "so the old one plays on");
    assert_true(old->run.active && old->run.active_later);
}

static void an_old_task_that_has_faulted_is_not_said_to_play_on(void **state)
{
    (void)state;
    Task *old = effect_start(client_open(), 100);
    Task *task = effect_replace(old, 100);
    task_halt(manager, old, kdspStopCrash, NULL, NULL, NULL);
    assert_undone(task, "the old one has stopped too");
    assert_int_equal(old->run.reason, kdspStopCrash);
}

static void an_old_task_that_cannot_start_again_says_why(void **state)
{
    (void)state;
    Task *old = effect_start(client_open(), 3000);
    Task *task = effect_replace(old, 3000);
    old->modules.items[0]->lost = true;
    assert_undone(task, "the old one has stopped too");
    assert_false(task_is_on(old));
    assert_contains(old->run.reason_text, "could not be set up again");
    assert_contains(notices[kdspTaskInactiveMessage], old->run.reason_text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        bare_test(a_gear_ends_a_replacement_only_if_it_is_taken),
        bare_test(a_refused_gear_leaves_the_reservations),
        bare_test(a_refused_gear_leaves_the_delay_lines),
        bare_test(a_refused_replacement_leaves_the_one_before),
        bare_test(an_old_task_that_has_faded_out_is_started_again),
        bare_test(an_old_task_that_has_faulted_is_not_said_to_play_on),
        bare_test(an_old_task_that_cannot_start_again_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
