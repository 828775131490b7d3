#include "manager.h"

#include "fifo.h"
#include "itb.h"
#include "manager/model/memory.h"
#include "task.h"

static bool open_itbs(Manager *manager, Task *task, Problem *problem)
{
    /* The mix is used most, so it goes first, and gets the cache if only one of them can. */
    manager->sound_output = itb_open(manager, task, NULL, 0, problem);
    manager->sound_input = itb_open(manager, task, NULL, 0, problem);
    if (!manager->sound_output || !manager->sound_input)
        return false;
    manager->sound_output->is.name = "the sound output";
    manager->sound_input->is.name = "the sound input";
    return true;
}

static bool install_standard(Manager *manager, const char *name, Rank rank)
{
    Problem problem;
    Task *task = task_new(manager, &manager->host, name, &problem);
    if (!task)
        return false;
    task->standard = true;
    if (rank == RANK_INPUT_TASK && !open_itbs(manager, task, &problem))
        return false;
    if (rank == RANK_OUTPUT_TASK && !(itb_close(task, manager->sound_input, &problem) &&
                                      itb_close(task, manager->sound_output, &problem)))
        return false;
    return task_insert(manager, task, (Insertion){kdspRealTimeList, NULL, rank}, &problem) &&
           task_switch(manager, &(Switch){task, true, 0}, 1, &problem);
}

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
    manager->share_fifo = config->share_fifo;
    manager->notify = config->notify;
    manager->context = config->context;
    manager->task_slots.limit = MAX_TASKS;
    manager->instance_slots.limit = MAX_INSTANCES;
    manager->block_slots.limit = MAX_BLOCKS;
    manager->block_slots.taken[0] = (1U << BLOCK_FIRST_FREE) - 1;
    if (install_standard(manager, "sound-input", RANK_INPUT_TASK) &&
        install_standard(manager, "sound-preprocess", RANK_PREPROCESS_TASK) &&
        install_standard(manager, "sound-record-play", RANK_RECORD_PLAY_TASK) &&
        install_standard(manager, "sound-postprocess", RANK_POSTPROCESS_TASK) &&
        install_standard(manager, "sound-output", RANK_OUTPUT_TASK))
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

Client *client_new(Manager *manager, int pid, Problem *problem)
{
    if (manager->clients.count == MAX_CLIENTS)
        return problem_null(problem, kdspLimitReached, "rtmd has %d clients, which is its limit",
                            MAX_CLIENTS);
    Client *client = or_no_memory(calloc(1, sizeof *client), problem);
    if (!client)
        return NULL;
    client->pid = pid;
    snprintf(client->name, sizeof client->name, "process %d", pid);
    handles_add(&manager->handles, &client->object, OBJECT_CLIENT);
    list_insert(&manager->clients, &client->link, NULL);
    return client;
}

void client_set_peer(Client *client, void *peer)
{
    client->peer = peer;
}

bool client_sign_in(Client *client, uint32_t dsp, const char *name, Problem *problem)
{
    if (dsp != client->dsp && client->tasks.count > 0)
        return problem_set(problem, kdspWrongState,
                           "a client that has tasks cannot sign in to another DSP");
    client->dsp = dsp;
    if (name && *name)
        snprintf(client->name, sizeof client->name, "%s", name);
    return true;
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
