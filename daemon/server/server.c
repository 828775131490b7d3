#include "server.h"

#include "base/descriptors.h"
#include "manager/fifo.h"
#include "manager/manager.h"
#include "manager/replace.h"
#include "notice.h"

/* ---- What the peers and the queue tell ---- */

static void on_idle_loop(uv_idle_t *idle)
{
    Server *server = idle->data;
    uv_idle_stop(idle);
    queue_run(&server->queue);
    peers_attend(&server->peers);
}

static void on_work(void *context)
{
    Server *server = context;
    if (!server->stopping)
        uv_idle_start(&server->idle, on_idle_loop);
}

static void on_line(void *context, Peer *peer, char *line, size_t length)
{
    Server *server = context;
    request_begin(&server->queue, peer, line, length);
}

static void on_request_done(void *context, Request *request)
{
    Server *server = context;
    if (!server->serving || !keeper_hold(&server->services.keeper, request))
        request_finish(request);
}

static void on_caught_up(void *context, Peer *peer)
{
    const Server *server = context;
    Notice notice = {kdspMessagesLostMessage,
                     .text = "messages were lost, because they were not read in time"};
    notice_send(server->pool, &notice, peer);
}

static void on_deserted(void *context, Peer *peer)
{
    Server *server = context;
    if (peer == server->private_peer)
        server_stop(server, NULL);
    else
        steps_cancel(&server->services.steps, peer);
}

static void dismiss(Manager *manager, Peer *peer)
{
    Client *client = peer->client;
    peer_free(peer);
    client_free(manager, client);
}

static bool dismiss_in_turn(Request *request)
{
    dismiss(request->manager, request->context);
    return true;
}

static bool on_gone(void *context, Peer *peer)
{
    static const Method method = {.run = dismiss_in_turn};
    Server *server = context;
    if (peer == server->private_peer) {
        server_stop(server, NULL);
        return false;
    }
    Request *request = request_queue_own(&server->queue, &method, 0);
    if (request)
        request->context = peer;
    return request;
}

/* ---- Letting clients in ---- */

Peer *server_admit(Server *server, int socket, Problem *problem)
{
    pid_t process = 0;
    bool allowed = gate_check(&server->gate, socket, &process, problem) &&
                   descriptors_can_spare(socket, problem);
    Client *client = allowed ? client_new(server->manager, process, problem) : NULL;
    if (!client) {
        peer_turn_away(socket, problem);
        return NULL;
    }
    feedback_note_client(&server->feedback, server->services.sound, client->pid);
    Peer *peer = peer_open(&server->peers, socket, client);
    client_set_peer(client, peer);
    if (!peer) {
        client_free(server->manager, client);
        problem_no_memory(problem);
    }
    return peer;
}

static void on_connection(void *context, int socket)
{
    Problem problem;
    server_admit(context, socket, &problem);
}

static void on_restored(void *context, const Problem *failure)
{
    Server *server = context;
    Problem problem;
    if (failure) {
        server_stop(server, failure);
        return;
    }
    server->serving = true;
    if (server->listener.open &&
        !listener_start(&server->listener, server->loop, on_connection, server)) {
        problem_no_memory(&problem);
        server_stop(server, &problem);
    } else if (server->private_socket >= 0) {
        server->private_peer = server_admit(server, server->private_socket, &problem);
        if (!server->private_peer)
            server_stop(server, &problem);
    } else {
        fprintf(stderr, "rtmd: listening on %s\n", server->listener.address.sun_path);
        supervisor_tell(server->supervisor, "READY=1");
    }
}

/* ---- What the pool and the manager tell ---- */

static void on_dsp_ready(void *context)
{
    Server *server = context;
    if (!server->begun) {
        server->begun = true;
        restore_begin(&server->restorer, &server->queue, on_restored, server);
    }
    queue_run(&server->queue);
}

static void on_dsp_lost(void *context, const Draft *culprit, const char *cause)
{
    Server *server = context;
    queue_lose_dsp(&server->queue, culprit, cause);
}

static Fifo *passed_fifo(const Request *request)
{
    return handles_find(&request->manager->handles, (uint32_t)request->number, OBJECT_FIFO);
}

static bool announce_spare(Request *request)
{
    Notice notice = {kdspFIFOLinkMessage, .fifo = passed_fifo(request)};
    manager_notify(request->manager, notice, "the DSP has gone on to the linked FIFO");
    return true;
}

static bool release(Request *request)
{
    Fifo *fifo = passed_fifo(request);
    if (fifo && fifo_release_passed(request->manager, fifo))
        request->next = announce_spare;
    return true;
}

/* A linked FIFO becomes a spare. Its owner hears of that once the DSP has let go of it. */
static void on_fifo_passed(void *context, uint32_t fifo)
{
    static const Method method = {.run = release};
    Server *server = context;
    request_queue_own(&server->queue, &method, fifo);
}

static bool settle_replacements(Request *request)
{
    replace_settle_all(request->manager);
    return true;
}

/* Some replacement has succeeded or failed. */
static void on_faded(void *context)
{
    static const Method method = {.run = settle_replacements};
    Server *server = context;
    request_queue_own(&server->queue, &method, 0);
}

static void on_stepped(void *context)
{
    Server *server = context;
    steps_check(&server->services.steps);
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

void server_notify(void *context, const Notice *notice)
{
    Server *server = context;
    const Request *current = server->queue.current;
    if (!server->serving || server->stopping)
        return;
    /* What comes of the replacement is the news. */
    if (notice->kind == kdspTaskInactiveMessage &&
        (notice->task->replacement.predecessor || notice->task->replacement.successor))
        on_faded(server);
    else
        notice_publish(server->pool, notice, &server->peers, current ? current->peer : NULL);
}

/* ---- Opening and closing ---- */

static void on_feedback(void *context, const char *text)
{
    const Server *server = context;
    manager_notify(server->manager, (Notice){.kind = kdspSoundErrorMessage}, "%s", text);
}

void server_open(Server *server, uv_loop_t *loop, Pool *pool, const Executable *dsp_program,
                 const Supervisor *supervisor, int private_socket)
{
    static const Method *const methods[] = {
        client_methods, device_methods,  task_methods, build_methods,
        module_methods, section_methods, fifo_methods, NULL};
    *server = (Server){
        .loop = loop,
        .pool = pool,
        .supervisor = supervisor,
        .peers = {loop, .listener = {server, on_line, on_caught_up, on_deserted, on_gone, on_work}},
        .queue = {pool, &server->services, methods, .listener = {server, on_request_done, on_work}},
        .services = {.catalog = {.loop = loop, .dsp_program = dsp_program},
                     .steps = {.queue = &server->queue}},
        .feedback = {loop, on_feedback, .context = server},
        .private_socket = private_socket,
    };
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
    queue_close(&server->queue);
    while (server->peers.all.first)
        dismiss(server->manager, LIST_MEMBER(server->peers.all.first, Peer, link));
    feedback_close(&server->feedback);
    cJSON_Delete(server->services.keeper.tasks);
    uv_close((uv_handle_t *)&server->idle, NULL);
}
