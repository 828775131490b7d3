/* The server: clients' connections, their requests, and the messages that go back to them. */
#ifndef RTM_DAEMON_SERVER_H
#define RTM_DAEMON_SERVER_H

#include "base/supervisor.h"
#include "device/feedback/feedback.h"
#include "dsp/pool.h"
#include "keeper.h"
#include "listener.h"
#include "peer.h"
#include "restore.h"

struct Server {
    uv_loop_t *loop;
    Manager *manager;
    Pool *pool;
    const Supervisor *supervisor;
    Gate gate;
    Listener listener;
    Catalog catalog;
    Keeper keeper;
    Restorer restorer;
    Feedback feedback;
    int private_socket;

    List peers;
    List ready; /* peers, served one request each in turn */
    uv_idle_t idle;
    size_t watchers, inbox_bytes;

    List queue;       /* requests that wait for their turn */
    Request *current; /* the first of them, once it has begun */
    bool running_queue;
    List stepping;        /* requests that wait for frames, the earliest first */
    uint64_t step_target; /* 0 until the first of them has been given to the clock */

    bool begun, serving, stopping;
    Problem failure;
};

/* It starts to serve once the DSP is up and the kept tasks are back. */
void server_open(Server *server, uv_loop_t *loop, Pool *pool, const Executable *dsp_program,
                 const Supervisor *supervisor, int private_socket);
PoolListener server_pool_listener(Server *server);

/* Asks the daemon to end, for `failure` if that is given. */
void server_stop(Server *server, const Problem *failure);
void server_close(Server *server);

/* Has the ready peers and the queue seen to, from the event loop. */
void server_wake(Server *server);

/* ---- notice.c ---- */

/* Sends the notice to whom it concerns. The context is the Server. */
void server_notify(void *context, const Notice *notice);
cJSON *notice_to_json(const Server *server, const Notice *notice);

#endif
