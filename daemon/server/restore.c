#include "restore.h"

#include "building.h"
#include "inserting.h"
#include "manager/kept.h"
#include "manager/kept_read.h"
#include "manager/model/standard.h"
#include "methods.h"

static void go_to(Restorer *restorer, const cJSON *entry);

static bool stand_in(Request *request)
{
    Restorer *restorer = request->context;
    Problem *why = &request->problem;
    Problem unheard;
    Task *task = request->builder ? builder_task(request->builder) : NULL;
    if (request->builder)
        builder_undo(request->builder);
    if (task)
        task_dispose(request->manager, task);
    if (*why->path)
        problem_locate(why, "%s", why->path);
    fprintf(stderr, "rtmd: %s was not restored, and stays on disk: %s\n",
            json_text(restorer->entry, "name"), why->text);
    /* With no stand-in, going on would lose the task at the next write. */
    if (kept_stand_in(request->manager, restorer->entry, why->text, &unheard))
        go_to(restorer, restorer->entry->next);
    else
        restorer->on_done(restorer->context, why);
    return false;
}

static bool insert(Request *request)
{
    Restorer *restorer = request->context;
    Task *task = builder_task(request->builder);
    Neighbours neighbours = {0};
    for (const cJSON *later = restorer->entry->next; later; later = later->next)
        kept_add_loads(later, neighbours.awaited_ns);
    if (!inserting_insert(request, task,
                          standard_insertion(request->manager, kept_point(restorer->entry)),
                          &neighbours))
        return false;
    if (!request->next) {
        kept_resume(task, restorer->entry);
        go_to(restorer, restorer->entry->next);
    }
    return true;
}

static bool build_more(Request *request)
{
    return building_go_on(request) && (request->next || request_yield(request, insert));
}

static bool build(Request *request)
{
    const Restorer *restorer = request->context;
    Task *task = kept_new_task(request->manager, restorer->entry, &request->problem);
    return task && builder_begin(request->builder, task, NULL, kept_point(restorer->entry), 0, 0) &&
           request_yield(request, build_more);
}

static bool read_entry(Request *request)
{
    const Restorer *restorer = request->context;
    request->undo = stand_in;
    return building_look_up(request,
                            kept_check_task(request->manager, restorer->entry, &request->problem) &&
                                builder_from_kept(&request->builder, request->manager,
                                                  restorer->entry, &request->problem));
}

static bool report_done(Request *request)
{
    const Restorer *restorer = request->context;
    restorer->on_done(restorer->context, NULL);
    kept_take_change(request->manager);
    return true;
}

static bool start_all(Request *request)
{
    kept_start_all(request->manager);
    request->next = report_done;
    return true;
}

static bool ask_for_turn(Request *request)
{
    request_proceed(request, NULL);
    return true;
}

static void go_to(Restorer *restorer, const cJSON *entry)
{
    static const Method restore = {.run = build, .changes = true, .prepare = read_entry};
    static const Method finish = {.run = start_all, .changes = true, .prepare = ask_for_turn};
    Problem problem;
    restorer->entry = entry;
    if (!request_prepare_own(restorer->queue, entry ? &restore : &finish, restorer) &&
        !problem_no_memory(&problem))
        restorer->on_done(restorer->context, &problem);
}

void restore_begin(Restorer *restorer, Queue *queue, void (*on_done)(void *, const Problem *),
                   void *context)
{
    const cJSON *tasks = queue->services->keeper.tasks;
    *restorer = (Restorer){queue, .on_done = on_done, .context = context};
    go_to(restorer, tasks ? tasks->child : NULL);
}
