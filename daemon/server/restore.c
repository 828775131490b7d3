#include "restore.h"

#include "manager/connect.h"
#include "manager/kept.h"
#include "manager/kept_check.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "manager/module.h"
#include "manager/outline.h"
#include "manager/spread.h"
#include "manager/task.h"
#include "methods.h"

#include <wire/protocol.h>

static Continuation begin_task, begin_module;

static bool go_on(Request *request, Continuation *next)
{
    request->next = next;
    return true;
}

/* kept_check_task has bounded every number. */
static uint32_t count_in(const cJSON *json, const char *key)
{
    return (uint32_t)json_count(json, key);
}

/* ---- The end of a task ---- */

static Task *make_task(Manager *manager, const cJSON *entry, Problem *problem)
{
    Task *task = task_new(manager, &manager->host, json_text(entry, "name"), problem);
    if (task)
        task->on_fault =
            (DSPFaultAction)protocol_lookup(fault_action_names, json_text(entry, "on_fault"));
    return task;
}

static Insertion placement_of(const Manager *manager, const cJSON *entry)
{
    return standard_insertion(manager,
                              (DSPPatchPoint)protocol_lookup(point_names, json_text(entry, "at")));
}

static bool insert(Manager *manager, Task *task, const cJSON *entry, Problem *problem)
{
    task->keeping.kept = task_insert(manager, task, placement_of(manager, entry), problem);
    task->keeping.resumes = json_true(entry, "active");
    return task->keeping.kept;
}

static bool next_task(Request *request)
{
    Restorer *restorer = request->context;
    restorer->entry = restorer->entry->next;
    return go_on(request, begin_task);
}

static bool fail_task(Request *request)
{
    Manager *manager = request->manager;
    Restorer *restorer = request->context;
    const cJSON *entry = restorer->entry;
    fprintf(stderr, "rtmd: %s was not restored, and stays on disk: %s\n", json_text(entry, "name"),
            restorer->problem.text);
    pool_free_drafts(request->pool, &request->drafts);
    if (restorer->task)
        task_dispose(manager, restorer->task);

    Task *stand_in = make_task(manager, entry, &request->problem);
    if (stand_in)
        stand_in->keeping.unrestored = cJSON_Duplicate(entry, true);
    if (!stand_in || !stand_in->keeping.unrestored ||
        !insert(manager, stand_in, entry, &request->problem)) {
        /* Going on would lose the task at the next write. */
        restorer->on_done(restorer->context, &restorer->problem);
        return false;
    }
    task_halt(manager, stand_in, kdspStopNotRestored, NULL, restorer->problem.text, NULL);
    return next_task(request);
}

static bool connect_one(Request *request, const cJSON *json, Problem *problem)
{
    const Task *task = ((Restorer *)request->context)->task;
    Section *from = kept_find_end(request->manager, task, json_text(json, "from"), problem);
    Section *to =
        from ? kept_find_end(request->manager, task, json_text(json, "to"), problem) : NULL;
    int connection = protocol_lookup(connection_names, json_text(json, "connection"));
    if (!to)
        return false;
    if (section_is_fifo(from) || section_is_fifo(to))
        return methods_connect_by_fifo(request, from, to) ||
               problem_set(problem, request->problem.code, "%s", request->problem.text);
    if (connection < 0)
        return problem_set(problem, kdspBadConnection, "a connection is of no known kind");
    return connect_sections(from, count_in(json, "from_channel"), to, count_in(json, "to_channel"),
                            count_in(json, "channels"), (DSPConnection)connection, problem);
}

static bool insert_task(Request *request)
{
    Restorer *restorer = request->context;
    Problem *problem = &restorer->problem;
    if (request->pool->resets != restorer->resets)
        problem_set(problem, kdspModuleFailed, "a DSP was reset while it was being placed");
    if (problem->code || !module_try_renewals(request->manager, &request->drafts, problem))
        return fail_task(request);
    bool inserted = insert(request->manager, restorer->task, restorer->entry, problem);
    if (!module_settle_renewals(request->manager, &request->drafts, inserted))
        return fail_task(request);
    pool_free_drafts(request->pool, &request->drafts);
    return next_task(request);
}

static bool end_task(Request *request)
{
    Restorer *restorer = request->context;
    const cJSON *connection = NULL;
    cJSON_ArrayForEach (connection, json_get(restorer->entry, "connections")) {
        if (!connect_one(request, connection, &restorer->problem))
            return fail_task(request);
    }
    Neighbours neighbours = {0};
    for (const cJSON *later = restorer->entry->next; later; later = later->next)
        kept_add_loads(later, neighbours.awaited_ns);
    if (!spread_draft(request->manager, restorer->task,
                      placement_of(request->manager, restorer->entry), &neighbours,
                      &request->drafts, &restorer->problem))
        return fail_task(request);
    restorer->resets = request->pool->resets;
    pool_send_drafts(request->pool, &request->drafts);
    return go_on(request, insert_task);
}

/* ---- Its modules ---- */

static bool adopt_module(Request *request)
{
    Manager *manager = request->manager;
    Restorer *restorer = request->context;
    Problem *problem = &restorer->problem;
    Module *module = request->drafts.items[0].module;
    double skip_count = json_number(restorer->module, "skip_count", 0);
    if (request->pool->resets != restorer->resets)
        problem_set(problem, kdspModuleFailed, "%s crashed or hung while it was being set up",
                    module->id);
    if (problem->code || !module_adopt_load(manager, &request->drafts, problem) ||
        !module_set_skip_count(manager, module, (int32_t)skip_count, problem))
        return fail_task(request);
    module->counted = !cJSON_IsFalse(json_get(restorer->module, "counted"));
    pool_free_drafts(request->pool, &request->drafts);
    restorer->module = restorer->module->next;
    return go_on(request, begin_module);
}

static bool draft_module(Request *request)
{
    Restorer *restorer = request->context;
    const cJSON *json = restorer->module;
    request->type = restorer->type;
    restorer->type = NULL;
    ModuleRequest wanted = {.use = json_text(json, "use"),
                            .id = json_text(json, "id"),
                            .values = json_get(json, "set"),
                            .channels = count_in(json, "channels"),
                            .scale = count_in(json, "scale"),
                            .mode = count_in(json, "mode"),
                            .rate = json_number(json, "rate", 0),
                            .gpb_us = json_number(json, "gpb_us", 0)};
    if (!request->type || !module_draft_load(request->manager, restorer->task, request->type,
                                             &wanted, &request->drafts, &restorer->problem))
        return fail_task(request);
    restorer->resets = request->pool->resets;
    pool_send_drafts(request->pool, &request->drafts);
    return go_on(request, adopt_module);
}

static void take_turn(Restorer *restorer, const Method *method)
{
    Request *request = request_queue_own(restorer->queue, method, 0);
    if (request)
        request->context = restorer;
    else if (!problem_no_memory(&restorer->problem))
        restorer->on_done(restorer->context, &restorer->problem);
}

static void on_looked_up(Lookup *lookup, ModuleType *type, const Problem *problem)
{
    static const Method method = {.run = draft_module};
    Restorer *restorer = (Restorer *)((char *)lookup - offsetof(Restorer, lookup));
    restorer->type = type;
    if (type)
        type->users++;
    else
        restorer->problem = *problem;
    take_turn(restorer, &method);
}

/* The request ends here, and another carries on once the module has been described. */
static bool begin_module(Request *request)
{
    Restorer *restorer = request->context;
    if (!restorer->module)
        return end_task(request);
    restorer->lookup.on_done = on_looked_up;
    catalog_look_up(&request->queue->services->catalog, json_text(restorer->module, "use"),
                    &restorer->lookup);
    return true;
}

/* ---- The whole ---- */

static bool report_done(Request *request)
{
    Restorer *restorer = request->context;
    restorer->on_done(restorer->context, NULL);
    request->manager->kept_changed = false;
    return true;
}

/* They start in one commit, so that no generator is heard without the inserts after it. */
static bool start_all(Request *request)
{
    LIST_EACH (Task, task, &request->manager->tasks[kdspRealTimeList], link)
        if (task->keeping.resumes && !task->keeping.unrestored)
            task_switch(request->manager, &(Switch){task, true, 0}, 1, &request->problem);
    return go_on(request, report_done);
}

/* A task that was pinned may be so to keep it apart, and so goes on no other DSP. */
static bool restore_placement(const Manager *manager, Task *task, const cJSON *entry,
                              Problem *problem)
{
    uint32_t home = count_in(entry, "dsp");
    if (home >= manager->dsp_count)
        return problem_set(problem, kdspNotFound,
                           "it was installed on DSP %u, and rtmd now has --dsps %u", home,
                           manager->dsp_count);
    task->placement.home = home;
    return task_set_placement(task, json_true(entry, "anywhere"), count_in(entry, "split"),
                              problem);
}

static void restore_outline(Manager *manager, Task *task, const cJSON *entry, Problem *problem)
{
    const cJSON *outline = json_get(entry, "outline");
    char *text = outline ? outline_print(manager, task, outline, problem) : NULL;
    outline_put(manager, task, text);
}

static bool begin_task(Request *request)
{
    Restorer *restorer = request->context;
    if (!restorer->entry)
        return start_all(request);
    restorer->problem.code = kdspNoError;
    restorer->task = NULL;
    if (!kept_check_task(restorer->entry, &restorer->problem))
        return fail_task(request);
    uint32_t channels = count_in(restorer->entry, "channels");
    restorer->module = json_get(restorer->entry, "modules")->child;
    restorer->task = make_task(request->manager, restorer->entry, &restorer->problem);
    if (restorer->task &&
        restore_placement(request->manager, restorer->task, restorer->entry, &restorer->problem))
        restore_outline(request->manager, restorer->task, restorer->entry, &restorer->problem);
    if (channels != request->manager->gear.channels)
        problem_set(&restorer->problem, kdspSectionsDoNotMatch,
                    "it was installed on %u channels, and rtmd now has %u", channels,
                    request->manager->gear.channels);
    return restorer->problem.code ? fail_task(request) : begin_module(request);
}

void restore_begin(Restorer *restorer, Queue *queue, void (*on_done)(void *, const Problem *),
                   void *context)
{
    static const Method method = {.run = begin_task};
    const cJSON *tasks = queue->services->keeper.tasks;
    *restorer =
        (Restorer){queue, tasks ? tasks->child : NULL, .on_done = on_done, .context = context};
    if (restorer->entry)
        take_turn(restorer, &method);
    else
        on_done(context, NULL);
}
