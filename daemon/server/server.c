#include "server.h"

#include "methods.h"

static void on_idle_loop(uv_idle_t *idle)
{
    Server *server = idle->data;
    uv_idle_stop(idle);
    request_run_queue(server);
    /* Those that become ready again wait for the next round, after the loop has polled. */
    for (size_t count = server->ready.count; count > 0 && server->ready.first; count--) {
        Peer *peer = LIST_MEMBER(server->ready.first, Peer, ready_link);
        list_remove(&server->ready, &peer->ready_link);
        peer->ready = false;
        peer_attend(peer);
    }
}

void server_wake(Server *server)
{
    if (!server->stopping)
        uv_idle_start(&server->idle, on_idle_loop);
}

static void on_connection(void *context, int socket)
{
    peer_open(context, socket, false);
}

static void begin_serving(Server *server)
{
    Problem problem;
    server->serving = true;
    if (server->listener.open &&
        !listener_start(&server->listener, server->loop, on_connection, server)) {
        problem_no_memory(&problem);
        server_stop(server, &problem);
    } else if (server->private_socket >= 0) {
        peer_open(server, server->private_socket, true);
    } else {
        fprintf(stderr, "rtmd: listening on %s\n", server->listener.address.sun_path);
        supervisor_tell(server->supervisor, "READY=1");
    }
}

static void on_dsp_ready(void *context)
{
    Server *server = context;
    if (!server->begun) {
        server->begun = true;
        restore_begin(server, begin_serving);
    }
    request_run_queue(server);
}

static void on_dsp_lost(void *context, const Draft *culprit, const char *cause)
{
    request_lose_dsp(context, culprit, cause);
}

static void on_fifo_passed(void *context, uint32_t fifo)
{
    methods_release_fifo(context, fifo);
}

static void on_faded(void *context)
{
    methods_settle_replacements(context);
}

static void on_stepped(void *context)
{
    methods_finish_steps(context);
}

static void on_dsp_failed(void *context, const Problem *problem)
{
    server_stop(context, problem);
}

PoolListener server_pool_listener(Server *server)
{
    return (PoolListener){server,   on_dsp_ready, on_dsp_lost,  on_fifo_passed,
                          on_faded, on_stepped,   on_dsp_failed};
}

void server_open(Server *server, uv_loop_t *loop, Pool *pool, const Executable *dsp_program,
                 const Supervisor *supervisor, int private_socket)
{
    *server = (Server){.loop = loop,
                       .pool = pool,
                       .supervisor = supervisor,
                       .catalog = {.loop = loop, .dsp_program = dsp_program},
                       .private_socket = private_socket};
    uv_idle_init(loop, &server->idle);
    server->idle.data = server;
}

void server_stop(Server *server, const Problem *failure)
{
    if (failure && !server->stopping)
        server->failure = *failure;
    server->stopping = true;
    uv_stop(server->loop);
}

void server_close(Server *server)
{
    server->stopping = true;
    server->current = NULL;
    while (server->queue.first) {
        Request *request = LIST_MEMBER(server->queue.first, Request, link);
        list_remove(&server->queue, &request->link);
        if (!request->peer)
            request_free(request);
    }
    LIST_EACH (Peer, peer, &server->peers, link)
        if (peer->request)
            request_free(peer->request);
    while (server->peers.first)
        peer_free(LIST_MEMBER(server->peers.first, Peer, link));
    feedback_close(&server->feedback);
    cJSON_Delete(server->keeper.tasks);
    uv_close((uv_handle_t *)&server->idle, NULL);
}
