#include "keeper.h"

#include "base/state_file.h"
#include "manager/kept.h"
#include "server.h"

enum {
    MAX_FILE_BYTES = 256 << 20
};

void keeper_open(Server *server, const char *folder)
{
    Keeper *keeper = &server->keeper;
    Problem problem = {0};
    size_t bytes = 0;
    server->manager->kept_changed = false;
    if (!folder)
        return;
    snprintf(keeper->path, sizeof keeper->path, "%s/kept.json", folder);
    char *text = state_file_read(keeper->path, MAX_FILE_BYTES, &bytes, &problem);
    keeper->tasks = text ? kept_parse(server->manager, text, bytes, &problem) : NULL;
    free(text);
    if (!problem.code)
        return;
    state_file_give_up(
        keeper->path, &problem,
        "its tasks are not restored, and the output is muted until `rtm volume` unmutes it");
    server->manager->levels.mute = true;
    /* Or the next start would find no file, and be at full volume. */
    text = *keeper->path ? kept_print(server->manager) : NULL;
    if (text && !state_file_write(keeper->path, text, &problem))
        fprintf(stderr, "rtmd: %s\n", problem.text);
    free(text);
}

static void write_text(uv_work_t *work)
{
    Keeper *keeper = &((Server *)work->data)->keeper;
    keeper->written = keeper->text ? state_file_write(keeper->path, keeper->text, &keeper->problem)
                                   : problem_no_memory(&keeper->problem);
}

static void refuse_keeping(Server *server, List *requests)
{
    LIST_EACH (Request, request, requests, link) {
        if (!request->must_be_kept || request->failed)
            continue;
        Task *task = handles_find(&server->manager->handles, request->newly_kept, OBJECT_TASK);
        if (task)
            task->keeping.kept = false;
        request->failed = !problem_set(&request->problem, kdspSystemError,
                                       "the task will not outlast a restart: %.960s",
                                       server->keeper.problem.text);
    }
}

/* Any other change is in force all the same. */
static void warn_of_failure(Server *server, const Request *request)
{
    char text[sizeof server->keeper.problem.text + 64];
    snprintf(text, sizeof text, "this will not outlast a restart: %s", server->keeper.problem.text);
    if (request->peer)
        peer_send(request->peer,
                  notice_to_json(server, &(Notice){kdspWarningMessage, .text = text}), -1);
    else
        fprintf(stderr, "rtmd: %s\n", text);
}

static void start_write(Server *server);

static void on_written(uv_work_t *work, int status)
{
    (void)status;
    Server *server = work->data;
    Keeper *keeper = &server->keeper;
    free(keeper->text);
    keeper->text = NULL;
    if (!keeper->written) {
        refuse_keeping(server, &keeper->writing);
        /* One that waits may count on a task that has just ceased to be kept. */
        refuse_keeping(server, &keeper->waiting);
    }
    while (keeper->writing.first) {
        Request *request = LIST_MEMBER(keeper->writing.first, Request, link);
        list_remove(&keeper->writing, &request->link);
        if (!keeper->written && !request->failed)
            warn_of_failure(server, request);
        request_finish(request);
    }
    if (keeper->waiting.first)
        start_write(server);
}

static void start_write(Server *server)
{
    Keeper *keeper = &server->keeper;
    keeper->writing = keeper->waiting;
    keeper->waiting = (List){0};
    keeper->text = kept_print(server->manager);
    keeper->work.data = server;
    uv_queue_work(server->loop, &keeper->work, write_text, on_written);
}

bool keeper_hold(Server *server, Request *request)
{
    Keeper *keeper = &server->keeper;
    bool changed = server->manager->kept_changed;
    server->manager->kept_changed = false;
    if (!changed || !*keeper->path || !server->serving)
        return false;
    list_insert(&keeper->waiting, &request->link, NULL);
    if (!keeper->writing.first)
        start_write(server);
    return true;
}

void keeper_close(Server *server)
{
    while (server->keeper.writing.first)
        uv_run(server->loop, UV_RUN_ONCE);
    *server->keeper.path = '\0';
}
