#include "inserting.h"

#include "manager/dsp_events.h"
#include "manager/model/standard.h"
#include "manager/module.h"
#include "manager/replace.h"

/* If it succeeds and sets no continuation, settle the renewals. */
static bool spread(Request *request, Task *task, Insertion insertion, const Neighbours *neighbours)
{
    Manager *manager = request->manager;
    if (request->drafts.count > 0)
        return module_try_renewals(manager, &request->drafts, &request->problem);
    if (!spread_draft(manager, task, insertion, neighbours, &request->drafts, &request->problem))
        return false;
    return request->drafts.count == 0 || request_run_hooks(request, request->start);
}

bool inserting_insert(Request *request, Task *task, Insertion insertion,
                      const Neighbours *neighbours)
{
    Manager *manager = request->manager;
    return spread(request, task, insertion, neighbours) &&
           (request->next ||
            module_settle_renewals(manager, &request->drafts,
                                   task_insert(manager, task, insertion, &request->problem)));
}

bool inserting_replace(Request *request, Task *task, Task *old, DSPPatchPoint point)
{
    Manager *manager = request->manager;
    return task_check_resets(task, uv_now(request->pool->loop), &request->problem) &&
           spread(request, task, standard_insertion(manager, point),
                  &(Neighbours){.leaving = old}) &&
           (request->next ||
            module_settle_renewals(manager, &request->drafts,
                                   replace_begin(manager, task, old, point, &request->problem)));
}

bool inserting_switch(Request *request, const Switch *switches, size_t count)
{
    Manager *manager = request->manager;
    Problem *problem = &request->problem;
    if (request->drafts.count > 0)
        return module_try_renewals(manager, &request->drafts, problem) &&
               module_settle_renewals(manager, &request->drafts,
                                      task_switch(manager, switches, count, problem));
    for (size_t i = 0; i < count; i++)
        if (switches[i].active &&
            !(task_check_resets(switches[i].task, uv_now(request->pool->loop), problem) &&
              module_draft_renewals(manager, switches[i].task, &request->drafts, problem)))
            return false;
    if (request->drafts.count == 0)
        return task_switch(manager, switches, count, problem);
    return request_run_hooks(request, request->start);
}
