#include "request.h"

#include "methods.h"
#include "rpc.h"
#include "server.h"

enum {
    MAX_ATTEMPTS = 3
};

static Request *request_new(Server *server, Peer *peer)
{
    Request *request = calloc(1, sizeof *request);
    cJSON *result = cJSON_CreateObject();
    if (!request || !result) {
        free(request);
        cJSON_Delete(result);
        return NULL;
    }
    request->server = server;
    request->manager = server->manager;
    request->peer = peer;
    request->client = peer ? peer->client : NULL;
    request->result = result;
    request->file = -1;
    return request;
}

void request_free(Request *request)
{
    drafts_free(request->manager, &request->drafts);
    if (request->type)
        request->type->users--;
    cJSON_Delete(request->message);
    cJSON_Delete(request->result);
    free(request);
}

void request_finish(Request *request)
{
    Peer *peer = request->peer;
    /* A notification gets no answer, unless it was not even a valid one. */
    if (peer && (request->id || !request->method)) {
        cJSON *answer = request->failed ? rpc_error(request->id, &request->problem)
                                        : rpc_result(request->id, &request->result);
        peer_send(peer, answer, request->failed ? -1 : request->file);
    }
    request_free(request);
    if (peer)
        peer_finish_request(peer);
}

void request_proceed(Request *request, const Problem *problem)
{
    if (problem) {
        request->problem = *problem;
        request->failed = true;
    } else if (request->method->changes) {
        request->next = request->method->run;
        list_insert(&request->server->queue, &request->link, NULL);
        request_run_queue(request->server);
        return;
    } else {
        request->failed = !request->method->run(request);
    }
    request_finish(request);
}

static bool understand(Request *request, char *line, size_t length)
{
    RpcCall call = {0};
    bool valid = rpc_parse(line, length, &call, &request->problem);
    request->message = call.message;
    request->id = call.id;
    request->params = call.params;
    if (!valid)
        return false;
    static const Method unknown;
    const Method *method = methods_find(call.method);
    request->method = method ? method : &unknown;
    if (!method)
        return problem_set(&request->problem, RPC_METHOD_NOT_FOUND,
                           "there is no method named %.100s", call.method);
    return rpc_check_names(call.params, method->parameters, &request->problem) ||
           problem_locate(&request->problem, "%s", method->name);
}

void request_begin(Peer *peer, char *line, size_t length)
{
    Request *request = request_new(peer->server, peer);
    peer->request = request;
    if (!request) {
        peer_send(peer, NULL, -1);
        peer_finish_request(peer);
        return;
    }
    bool valid = understand(request, line, length);
    if (valid && !request->method->prepare) {
        request_proceed(request, NULL);
    } else if (!valid || !request->method->prepare(request)) {
        request->failed = true;
        request_finish(request);
    }
}

bool request_queue_own(Server *server, const Method *method, uint64_t number)
{
    Request *request = request_new(server, NULL);
    if (!request)
        return false;
    request->method = method;
    request->number = number;
    request->next = method->run;
    list_insert(&server->queue, &request->link, NULL);
    server_wake(server);
    return true;
}

static void run_continuation(Request *request)
{
    Pool *pool = request->server->pool;
    Continuation *stage = request->next;
    request->next = NULL;
    request->failed = !stage(request);
    if (request->failed)
        request->next = NULL;
    if (!request->next)
        pool_free_drafts(pool, &request->drafts);
    pool_sync(pool);
}

void request_run_queue(Server *server)
{
    if (server->running_queue)
        return;
    server->running_queue = true;
    while (server->queue.first && pool_is_ready(server->pool)) {
        Request *request = LIST_MEMBER(server->queue.first, Request, link);
        server->current = request;
        pool_settle(server->pool);
        if (request->next) {
            run_continuation(request);
            continue;
        }
        pool_release_clock(server->pool);
        list_remove(&server->queue, &request->link);
        server->current = NULL;
        if (!keeper_hold(server, request))
            request_finish(request);
    }
    server->running_queue = false;
}

void request_lose_dsp(Server *server, const Draft *culprit, const char *cause)
{
    Request *request = server->current;
    if (!request || !request->next || !request->peer)
        return;
    request->failed = culprit || ++request->attempts == MAX_ATTEMPTS;
    request->next = request->failed ? NULL : request->method->run;
    if (culprit)
        problem_set(&request->problem, kdspModuleFailed, "%s failed while it was being %s: %s",
                    culprit->module->id, culprit->needs_setup ? "set up" : "designed", cause);
    else
        problem_set(&request->problem, kdspSystemError, "the DSP keeps being reset: %s", cause);
    pool_free_drafts(server->pool, &request->drafts);
}
