#include "manager.h"

#include "fifo.h"
#include "manager/model/memory.h"
#include "manager/model/standard.h"
#include "task.h"
#include "task_list.h"

#include <stdarg.h>

Manager *manager_new(const ManagerConfig *config)
{
    Manager *manager = calloc(1, sizeof *manager);
    if (!manager)
        return NULL;
    manager->gear = config->gear;
    manager->cache_bytes = config->cache_bytes;
    manager->memory_limit = config->memory_limit;
    manager->unlimited = config->unlimited;
    manager->dsp_count = config->dsp_count;
    for (uint32_t dsp = 0; dsp < config->dsp_count; dsp++)
        manager->overhead_ns[dsp] = config->overhead_ns;
    manager->share = config->share;
    manager->notify = config->notify;
    manager->context = config->context;
    manager->task_slots.limit = MAX_TASKS;
    manager->instance_slots.limit = MAX_INSTANCES;
    manager->block_slots.limit = MAX_BLOCKS;
    manager->block_slots.taken[0] = (1U << BLOCK_FIRST_FREE) - 1;
    if (standard_install(manager))
        return manager;
    manager_empty(manager);
    manager_free(manager);
    return NULL;
}

void manager_empty(Manager *manager)
{
    while (manager->clients.first)
        client_free(manager, LIST_MEMBER(manager->clients.first, Client, link));
    client_empty(manager, &manager->host);
}

void manager_free(Manager *manager)
{
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        for (ListIndex list = 0; list < LIST_COUNT; list++)
            free(manager->orders.lists[dsp][list].changes.items);
    free(manager->orders.old_instances.items);
    free(manager->costs.entries.items);
    free(manager);
}

void manager_notify(const Manager *manager, Notice notice, const char *format, ...)
{
    char text[1280];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    notice.text = text;
    if (manager->notify)
        manager->notify(manager->context, &notice);
}

void manager_order_everything(Manager *manager, uint32_t dsp)
{
    Orders *orders = &manager->orders;
    memory_order_all_blocks(manager, dsp);
    orders->levels |= dsp == 0;
    for (ListIndex list = 0; list < LIST_COUNT; list++) {
        /* So that sound does not wait for a timeshare thread that has nothing to do. */
        orders->lists[dsp][list].program = task_list_of(manager, list)->count > 0;
        orders->lists[dsp][list].changes.count = 0;
    }
    for (Task *task = NULL; (task = manager_next_task(manager, task));)
        task_order_everything(manager, task, dsp);
}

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

Client *client_new(Manager *manager, int pid, Problem *problem)
{
    if (manager->clients.count == MAX_CLIENTS) {
        problem_set(problem, kdspLimitReached, "rtmd has %d clients, which is its limit",
                    MAX_CLIENTS);
        return NULL;
    }
    Client *client = calloc(1, sizeof *client);
    if (!client) {
        problem_no_memory(problem);
        return NULL;
    }
    client->pid = pid;
    snprintf(client->name, sizeof client->name, "process %d", pid);
    handles_add(&manager->handles, &client->object, OBJECT_CLIENT);
    list_insert(&manager->clients, &client->link, NULL);
    return client;
}

void client_empty(Manager *manager, Client *client)
{
    task_dispose_all(manager, client);
    while (client->fifos.last)
        fifo_dispose(manager, LIST_MEMBER(client->fifos.last, Fifo, link));
}

void client_free(Manager *manager, Client *client)
{
    client->peer = NULL;
    client_empty(manager, client);
    list_remove(&manager->clients, &client->link);
    handles_remove(&manager->handles, &client->object);
    free(client);
}
