/* The manager as a whole, and its clients. Its folders are layers, and each uses only those below:
 *
 *   this folder   the operations, which check a change and then make it
 *   compile/      a task's frame programs, with their delay lines and bridges
 *   map/          which DSP runs which channels of which module
 *   values/       modules' parameters
 *   model/        the structs, their memory, the questions asked of them, and the orders */
#pragma once

#include "manager/model/lookup.h"
#include "manager/model/orders.h"

typedef struct ManagerConfig {
    Gear gear;
    uint32_t dsp_count, cache_bytes;
    uint64_t overhead_ns; /* until it has been measured */
    size_t memory_limit;  /* for all clients together */
    bool unlimited;       /* nothing is refused for its cost: there is no deadline to keep */
    void (*notify)(void *context, const Notice *notice);
    void *context;
    /* Gives the block a file, so that two DSPs see the same memory. */
    bool (*share)(Block *block, Problem *problem);
    bool (*share_fifo)(Block *block, Problem *problem); /* maps its header too */
} ManagerConfig;

/* With standard sound installed. NULL if memory runs out. */
Manager *manager_new(const ManagerConfig *config);

/* Disposes of every client and task. The blocks that this retires are the caller's to free before
 * manager_free. */
void manager_empty(Manager *manager);
void manager_free(Manager *manager);

/* Orders all that a new DSP needs, once its instances are set up. */
void manager_order_everything(Manager *manager, uint32_t dsp);

Client *client_new(Manager *manager, int pid, Problem *problem);

/* `peer` is the server's, and comes back in notices about what the client owns. */
void client_set_peer(Client *client, void *peer);
/* To one of the manager's DSPs. With `name` NULL or empty, the client keeps its name. */
bool client_sign_in(Client *client, uint32_t dsp, const char *name, Problem *problem);
/* Disposes of all that the client owns. */
void client_empty(Manager *manager, Client *client);
void client_free(Manager *manager, Client *client);
