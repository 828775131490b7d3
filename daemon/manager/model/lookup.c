#include "lookup.h"

Task *manager_next_task(const Manager *manager, const Task *task)
{
    if (task && task->link.next)
        return LIST_MEMBER(task->link.next, Task, link);
    static const DSPTaskList order[] = {kdspRealTimeList, kdspTimeshareList, kdspNoList};
    bool passed = !task;
    for (size_t i = 0; i < sizeof order / sizeof *order; i++) {
        if (passed && manager->tasks[order[i]].first)
            return LIST_MEMBER(manager->tasks[order[i]].first, Task, link);
        passed = passed || task->standing.list == order[i];
    }
    return NULL;
}

Task *task_find(const Manager *manager, const Client *client, const char *name)
{
    Task *found = NULL;
    for (Task *task = NULL; (task = manager_next_task(manager, task));) {
        if (strcmp(task->name, name) != 0 || task->replacement.successor)
            continue;
        if (task->owner == client)
            return task;
        if (!found || (task->owner == &manager->host && !task->standard))
            found = task;
    }
    return found;
}

bool task_require_inserted(const Task *task, bool inserted, Problem *problem)
{
    if ((task->standing.list != kdspNoList) == inserted)
        return true;
    return problem_set(problem, kdspWrongState,
                       inserted ? "%s is in no task list; insert it first"
                                : "%s is in a task list; remove it first",
                       task->name);
}

Module *module_lookup(const Task *task, const char *id, size_t length)
{
    EACH_MODULE (module, task)
        if (length < sizeof module->id && !module->id[length] && !strncmp(module->id, id, length))
            return module;
    return NULL;
}

Module *module_find(const Task *task, const char *id, size_t length, Problem *problem)
{
    Module *module = module_lookup(task, id, length);
    if (!module)
        problem_set(problem, kdspNotFound, "%s has no module with the id %.*s", task->name,
                    (int)MIN(length, kdspNameSize), id);
    return module;
}

Section *module_find_section(Module *module, const char *name, Problem *problem)
{
    char names[400] = "";
    size_t used = 0;
    for (size_t i = 0; i < module->type->section_count; i++) {
        const char *own = module->sections[i].is.name;
        if (strcmp(own, name) == 0)
            return &module->sections[i];
        if (used < sizeof names)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", own);
    }
    return problem_null(problem, kdspNotFound, "%s has no section named %.128s; it has: %s",
                        module->id, name, names);
}

bool module_require_present(const Module *module, Problem *problem)
{
    return !module->lost ||
           problem_set(problem, kdspModuleFailed,
                       "%s could not be set up again after the DSP was reset; load it afresh",
                       module->id);
}
