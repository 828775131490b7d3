#include "request.h"

#include "rpc.h"

enum {
    MAX_ATTEMPTS = 3
};

static Request *request_new(Queue *queue, Peer *peer)
{
    Request *request = calloc(1, sizeof *request);
    cJSON *result = cJSON_CreateObject();
    if (!request || !result) {
        free(request);
        cJSON_Delete(result);
        return NULL;
    }
    request->queue = queue;
    request->pool = queue->pool;
    request->manager = queue->pool->manager;
    request->peer = peer;
    request->client = peer ? peer->client : NULL;
    request->result = result;
    request->file = -1;
    list_insert(&queue->all, &request->all_link, NULL);
    return request;
}

static void request_free(Request *request)
{
    list_remove(&request->queue->all, &request->all_link);
    drafts_free(request->manager, &request->drafts);
    builder_free(request->builder);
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
        peer_finish_line(peer);
}

void request_proceed(Request *request, const Problem *problem)
{
    if (problem) {
        request->problem = *problem;
        request->failed = true;
    } else if (request->method->changes) {
        request->next = request->start = request->method->run;
        list_insert(&request->queue->waiting, &request->link, NULL);
        queue_run(request->queue);
        return;
    } else {
        request->failed = !request->method->run(request);
    }
    request_finish(request);
}

static const Method *find_method(const Queue *queue, const char *name)
{
    for (const Method *const *table = queue->methods; *table; table++)
        for (const Method *method = *table; method->name; method++)
            if (strcmp(method->name, name) == 0)
                return method;
    return NULL;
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
    const Method *method = find_method(request->queue, call.method);
    request->method = method ? method : &unknown;
    if (!method)
        return problem_set(&request->problem, RPC_METHOD_NOT_FOUND,
                           "there is no method named %.100s", call.method);
    return members_check_keys(call.params, method->parameters, &request->problem) ||
           problem_locate(&request->problem, "%s", method->name);
}

void request_begin(Queue *queue, Peer *peer, char *line, size_t length)
{
    Request *request = request_new(queue, peer);
    if (!request) {
        peer_send(peer, NULL, -1);
        peer_finish_line(peer);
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

Request *request_queue_own(Queue *queue, const Method *method, uint64_t number)
{
    Request *request = request_new(queue, NULL);
    if (!request)
        return NULL;
    request->method = method;
    request->number = number;
    request->next = request->start = method->run;
    list_insert(&queue->waiting, &request->link, NULL);
    queue->listener.on_work(queue->listener.context);
    return request;
}

bool request_prepare_own(Queue *queue, const Method *method, void *context)
{
    Request *request = request_new(queue, NULL);
    if (!request)
        return false;
    request->method = method;
    request->context = context;
    return method->prepare(request);
}

bool request_yield(Request *request, Continuation *then)
{
    if (request->peer && request->peer->deserted)
        return problem_set(&request->problem, kdspWrongState, "the client has gone");
    pool_free_drafts(request->pool, &request->drafts);
    list_move(&request->queue->waiting, &request->queue->waiting, &request->link, NULL);
    request->next = request->start = then;
    request->attempts = 0;
    return true;
}

bool request_run_hooks(Request *request, Continuation *then)
{
    pool_send_drafts(request->pool, &request->drafts);
    request->next = then;
    return true;
}

static void run_continuation(Request *request)
{
    Continuation *next = request->next;
    request->next = NULL;
    request->failed = !next(request);
    if (request->failed)
        request->next = NULL;
    if (!request->next)
        pool_free_drafts(request->pool, &request->drafts);
    pool_sync(request->pool);
}

void queue_run(Queue *queue)
{
    if (queue->running)
        return;
    queue->running = true;
    while (queue->waiting.first && pool_is_ready(queue->pool)) {
        Request *request = LIST_MEMBER(queue->waiting.first, Request, link);
        queue->current = request;
        pool_settle(queue->pool);
        if (request->failed) {
            request->next = request->undo;
            request->undo = NULL;
        }
        if (request->next) {
            run_continuation(request);
            continue;
        }
        pool_end_shift(queue->pool);
        list_remove(&queue->waiting, &request->link);
        queue->current = NULL;
        queue->listener.on_done(queue->listener.context, request);
    }
    queue->running = false;
}

void queue_lose_dsp(Queue *queue, const Draft *culprit, const char *cause)
{
    Request *request = queue->current;
    if (!request || !request->next || !(request->peer || request->undo))
        return;
    request->failed = culprit || ++request->attempts == MAX_ATTEMPTS;
    request->next = request->failed ? NULL : request->start;
    if (culprit)
        problem_set(&request->problem, kdspModuleFailed, "%s failed while it was being %s: %s",
                    culprit->module->id, culprit->needs_setup ? "set up" : "designed", cause);
    else
        problem_set(&request->problem, kdspSystemError, "the DSP keeps being reset: %s", cause);
    if (culprit)
        memcpy(request->problem.module, culprit->module->id, sizeof request->problem.module);
    pool_free_drafts(queue->pool, &request->drafts);
}

void queue_close(Queue *queue)
{
    queue->current = NULL;
    queue->waiting = (List){0};
    for (Link *link = queue->all.first, *next = NULL; link; link = next) {
        next = link->next;
        request_free(LIST_MEMBER(link, Request, all_link));
    }
}
