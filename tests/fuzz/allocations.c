/* Fails each allocation of each call of some scripts, in turn.
 *
 * A call that then fails has changed nothing, and succeeds when it is made again. One that succeeds
 * all the same has done what it does otherwise. With no memory for an answer, rtmd hangs up. In
 * every case nothing leaks. */
#include "inputs.h"
#include "manager/compile/compile.h"
#include "manager/manager.h"
#include "mock/allocator.h"
#include "script.h"
#include "server/rpc.h"
#include "snapshot.h"
#include "startup.h"

#include <malloc.h>

DECLARE_WRAP(rpc_result);

enum {
    ENOUGH_LOST_ANSWERS = 40
};

typedef struct Trial {
    const uint8_t *data;
    size_t size;
    size_t line;
    char *before, *after; /* with no failure */
} Trial;

static Script script;
static size_t tally[OUTCOME_HUNG_UP + 1], starts_refused;

/* To fail the printing of every answer would take most of the time, and always has the same end. */
cJSON *WRAP(rpc_result)(const cJSON *id, cJSON **result)
{
    if (!allocator_has_failed() && tally[OUTCOME_HUNG_UP] > ENOUGH_LOST_ANSWERS)
        allocator_fail(0);
    return REAL(rpc_result)(id, result);
}

/* False, with the script closed, if it has no such line. */
static bool reach_line(const Trial *trial)
{
    script_open(&script, trial->data, trial->size, true);
    for (size_t line = 0; script_next(&script); line++) {
        if (line == trial->line)
            return true;
        script_run(&script);
    }
    script_close(&script);
    return false;
}

/* A task that cannot be compiled again after a change is stopped. It must be able to start. */
static bool revive_hollow_task(void)
{
    const Manager *manager = script.rtmd.pool.manager;
    for (const Task *task = NULL; (task = manager_next_task(manager, task));) {
        if (task->standing.list == kdspNoList || !compile_left_empty(task))
            continue;
        require(!task->run.active, "%s runs without its modules", task->name);
        snprintf(script.line, sizeof script.line, "task.start {\"task\":%u}", task->object.handle);
        require(script_run(&script) == OUTCOME_SUCCESS && !compile_left_empty(task), "%s",
                script.error.text);
        return true;
    }
    return false;
}

/* Fails the `*nth` allocation and those after it, for as long as that leaves even the allocator as
 * it was, and so needs no new rtmd. False once the call has no more. */
static bool fail_allocations(const Trial *trial, size_t *nth)
{
    char what[SCRIPT_LINE + 64];
    bool failed = false;
    reach_line(trial);
    Handles *handles = &script.rtmd.pool.manager->handles;
    uint32_t last_handle = handles->last;
    size_t held = allocator_held();
    Outcome outcome = OUTCOME_ERROR;
    while (outcome == OUTCOME_ERROR && allocator_held() == held) {
        snprintf(what, sizeof what, "allocation %zu of: %s", *nth, script.line);
        outcome = script_run_failing(&script, (*nth)++, &failed);
        tally[outcome] += failed;
        require(failed || outcome == OUTCOME_SUCCESS, "%s: %s", what, script.error.text);
        if (outcome == OUTCOME_ERROR) {
            snapshot_require(&script.rtmd, trial->before, what);
            handles->last = last_handle;
        }
    }
    if (outcome == OUTCOME_ERROR)
        require(script_run(&script) == OUTCOME_SUCCESS, "%s: %s", what, script.error.text);
    if (outcome != OUTCOME_HUNG_UP && !revive_hollow_task())
        snapshot_require(&script.rtmd, trial->after, what);
    script_close(&script);
    return failed;
}

static int try_script(const uint8_t *data, size_t size)
{
    for (Trial trial = {.data = data, .size = size}; reach_line(&trial); trial.line++) {
        if (*script.line == '!') {
            script_run(&script);
            script_close(&script);
            if (strcmp(script.line, "!restart") == 0)
                starts_refused += startup_fail_allocations(&script.rtmd);
            continue;
        }
        trial.before = snapshot_take(&script.rtmd);
        Outcome outcome = script_run(&script);
        require(outcome != OUTCOME_ERROR, "%s: %s", script.line, script.error.text);
        trial.after = snapshot_take(&script.rtmd);
        /* The snapshots outlast it. */
        script.rtmd.held_before +=
            malloc_usable_size(trial.before) + malloc_usable_size(trial.after);
        script_close(&script);
        for (size_t nth = 1; outcome == OUTCOME_SUCCESS && fail_allocations(&trial, &nth);)
            continue;
        free(trial.before);
        free(trial.after);
    }
    return 0;
}

int main(int argc, char **argv)
{
    inputs_visit(argc, argv, try_script);
    printf(
        "after a failed allocation, %zu calls failed, %zu succeeded, and %zu lost their answer\n",
        tally[OUTCOME_ERROR], tally[OUTCOME_SUCCESS], tally[OUTCOME_HUNG_UP]);
    if (starts_refused)
        printf("and %zu times rtmd did not start\n", starts_refused);
    return tally[OUTCOME_ERROR] == 0;
}
