#include "keeper.h"

#include "base/state_file.h"
#include "manager/kept.h"
#include "manager/kept_read.h"
#include "notice.h"

enum {
    MAX_FILE_BYTES = 256 << 20
};

void keeper_open(Keeper *keeper, uv_loop_t *loop, Manager *manager, const char *folder)
{
    keeper->loop = loop;
    keeper->manager = manager;
    Problem problem = {0};
    size_t bytes = 0;
    if (!folder)
        return;
    snprintf(keeper->path, sizeof keeper->path, "%s/kept.json", folder);
    char *text = state_file_read(keeper->path, MAX_FILE_BYTES, &bytes, &problem);
    keeper->tasks = text ? kept_parse(keeper->manager, text, bytes, &problem) : NULL;
    free(text);
    if (!problem.code)
        return;
    state_file_give_up(
        keeper->path, &problem,
        "its tasks are not restored, and the output is muted until `rtm volume` unmutes it");
    kept_mute(keeper->manager);
    /* Or the next start would find no file, and be at full volume. */
    text = *keeper->path ? kept_print(keeper->manager) : NULL;
    if (text && !state_file_write(keeper->path, text, &problem))
        fprintf(stderr, "rtmd: %s\n", problem.text);
    free(text);
}

static void write_text(uv_work_t *work)
{
    Keeper *keeper = work->data;
    keeper->written = keeper->text ? state_file_write(keeper->path, keeper->text, &keeper->problem)
                                   : problem_no_memory(&keeper->problem);
}

static void refuse_keeping(Keeper *keeper, List *requests)
{
    LIST_EACH (Request, request, requests, link) {
        if (!request->must_be_kept || request->failed)
            continue;
        Task *task = handles_find(&keeper->manager->handles, request->newly_kept, OBJECT_TASK);
        if (task)
            kept_revoke(task);
        request->failed =
            !problem_set(&request->problem, kdspSystemError,
                         "the task will not outlast a restart: %.960s", keeper->problem.text);
    }
}

/* Any other change is in force all the same. */
static void warn_of_failure(Keeper *keeper, const Request *request)
{
    char text[sizeof keeper->problem.text + 64];
    snprintf(text, sizeof text, "this will not outlast a restart: %s", keeper->problem.text);
    if (request->peer)
        notice_send(request->pool, &(Notice){kdspWarningMessage, .text = text}, request->peer);
    else
        fprintf(stderr, "rtmd: %s\n", text);
}

static void start_write(Keeper *keeper);

static void on_written(uv_work_t *work, int status)
{
    (void)status;
    Keeper *keeper = work->data;
    free(keeper->text);
    keeper->text = NULL;
    if (!keeper->written) {
        refuse_keeping(keeper, &keeper->writing);
        /* One that waits may count on a task that has just ceased to be kept. */
        refuse_keeping(keeper, &keeper->waiting);
    }
    while (keeper->writing.first) {
        Request *request = LIST_MEMBER(keeper->writing.first, Request, link);
        list_remove(&keeper->writing, &request->link);
        if (!keeper->written && !request->failed)
            warn_of_failure(keeper, request);
        request_finish(request);
    }
    if (keeper->waiting.first)
        start_write(keeper);
}

static void start_write(Keeper *keeper)
{
    keeper->writing = keeper->waiting;
    keeper->waiting = (List){0};
    keeper->text = kept_print(keeper->manager);
    keeper->work.data = keeper;
    uv_queue_work(keeper->loop, &keeper->work, write_text, on_written);
}

bool keeper_hold(Keeper *keeper, Request *request)
{
    bool changed = kept_take_change(keeper->manager);
    if (!changed || !*keeper->path)
        return false;
    list_insert(&keeper->waiting, &request->link, NULL);
    if (!keeper->writing.first)
        start_write(keeper);
    return true;
}

void keeper_close(Keeper *keeper)
{
    while (keeper->writing.first)
        uv_run(keeper->loop, UV_RUN_ONCE);
    *keeper->path = '\0';
}
