#include "outline.h"

#include "manager/model/memory.h"

char *outline_print(const Manager *manager, const Task *task, const cJSON *json, Problem *problem)
{
    if (!cJSON_IsObject(json)) {
        problem_set(problem, kdspBadArgument, "\"outline\" must be an object");
        return NULL;
    }
    char *text = json_print_and_delete(cJSON_Duplicate(json, true));
    if (text ? memory_check(manager, task->owner, strlen(text), problem)
             : problem_no_memory(problem))
        return text;
    free(text);
    return NULL;
}

void outline_put(Manager *manager, Task *task, char *text)
{
    memory_account(manager, task->owner, task, task->outline ? strlen(task->outline) : 0,
                   text ? strlen(text) : 0);
    free(task->outline);
    free(task->keeping.as_built);
    task->keeping.as_built = NULL;
    task->outline = text;
    manager->kept_changed |= task->keeping.kept;
}
