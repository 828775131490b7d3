/* The server, which joins these layers. Each uses only those below it.
 *
 *   restore, methods_*   the kept tasks' return, and what each method does
 *   building, inserting  work of several continuations, which those share
 *   keeper, steps        requests that wait for the disk or for frames
 *   request, params      the queue, which knows no particular method
 *   peer, notice         connections and messages, which know nothing of requests */
#pragma once

#include "base/supervisor.h"
#include "device/feedback/feedback.h"
#include "listener.h"
#include "methods.h"
#include "restore.h"

typedef struct Server {
    uv_loop_t *loop;
    Manager *manager;
    Pool *pool;
    const Supervisor *supervisor;
    Gate gate;
    Listener listener;
    Peers peers;
    Queue queue;
    Services services;
    Restorer restorer;
    Feedback feedback;
    uv_idle_t idle; /* runs while the queue or a peer has work */

    int private_socket;
    Peer *private_peer; /* rtmd ends when it goes */
    bool begun, serving, stopping;
    Problem failure;
} Server;

/* It starts to serve once the DSP is up and the kept tasks are back. */
void server_open(Server *server, uv_loop_t *loop, Pool *pool, const Executable *dsp_program,
                 const Supervisor *supervisor, int private_socket);
PoolListener server_pool_listener(Server *server);

/* For the manager's notices. The context is the Server. */
void server_notify(void *context, const Notice *notice);

/* Takes the socket over. NULL, with the problem described, if the client is turned away. */
Peer *server_admit(Server *server, int socket, Problem *problem);

/* Asks the daemon to end, for `failure` if that is given. */
void server_stop(Server *server, const Problem *failure);
void server_close(Server *server);
