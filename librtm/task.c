#include "call.h"
#include "device.h"

#include <rtm/task.h>

#include <poll.h>

DSPError DSPNewTask(DSPDevice *device, const char *name, DSPTask **task)
{
    Call call = call_begin(device, "task.new");
    call_add_text(&call, "name", name);
    return call_for_handle(&call, HANDLE_TASK, task);
}

DSPError DSPFindTask(DSPDevice *device, const char *name, DSPTask **task)
{
    Call call = call_begin(device, "task.find");
    call_add_text(&call, "name", name);
    return call_for_handle(&call, HANDLE_TASK, task);
}

static void forget_notes(const Handle *task)
{
    DSPDevice *device = task->device;
    pthread_mutex_lock(&device->notes_lock);
    for (cJSON *note = device->notes ? device->notes->child : NULL, *next = NULL; note;
         note = next) {
        next = note->next;
        if (json_count(note, "task") == task->id)
            cJSON_Delete(cJSON_DetachItemViaPointer(device->notes, note));
    }
    pthread_mutex_unlock(&device->notes_lock);
}

DSPError DSPDisposeTask(DSPTask *task)
{
    Call call = call_about(task, HANDLE_TASK, "task.dispose");
    if (call_send(&call)) {
        forget_notes(call.subject);
        handle_forget(&call.device->handles, call.subject);
    }
    return call_end(&call);
}

DSPError DSPInsertTask(DSPTask *task, DSPTaskList list, DSPPosition position, DSPTask *reference)
{
    Call call = call_about(task, HANDLE_TASK, "task.insert");
    call_add_enum(&call, "list", list_names, list);
    call_add_enum(&call, "position", position_names, position);
    if (reference || position == kdspBeforeInsert || position == kdspAfterInsert)
        call_add_handle(&call, "reference", reference);
    return call_for_nothing(&call);
}

DSPError DSPRemoveTask(DSPTask *task)
{
    Call call = call_about(task, HANDLE_TASK, "task.remove");
    return call_for_nothing(&call);
}

DSPError DSPSetTaskActive(DSPTask *task)
{
    Call call = call_about(task, HANDLE_TASK, "task.start");
    return call_for_nothing(&call);
}

DSPError DSPSetTaskInactive(DSPTask *task)
{
    Call call = call_about(task, HANDLE_TASK, "task.stop");
    return call_for_nothing(&call);
}

DSPError DSPTaskToSynchronize(DSPTask *task, uint32_t delay, bool active)
{
    if (!task)
        return error_missing("task");
    DSPDevice *device = HANDLE(task)->device;
    cJSON *note = cJSON_CreateObject();
    bool whole = cJSON_AddNumberToObject(note, "task", (double)HANDLE(task)->id) &&
                 cJSON_AddNumberToObject(note, "delay", delay) &&
                 cJSON_AddBoolToObject(note, "active", active);
    pthread_mutex_lock(&device->notes_lock);
    if (!device->notes)
        device->notes = cJSON_CreateArray();
    bool noted = whole && cJSON_AddItemToArray(device->notes, note);
    pthread_mutex_unlock(&device->notes_lock);
    if (noted)
        return kdspNoError;
    cJSON_Delete(note);
    return error_no_memory();
}

DSPError DSPSynchronizeTasks(DSPDevice *device)
{
    if (!device)
        return error_missing("device");
    pthread_mutex_lock(&device->notes_lock);
    cJSON *notes = device->notes;
    device->notes = NULL;
    pthread_mutex_unlock(&device->notes_lock);

    Call call = call_begin(device, "task.synchronize");
    call_add(&call, "tasks", notes ? notes : cJSON_CreateArray());
    return call_for_nothing(&call);
}

DSPError DSPSetTaskPlacement(DSPTask *task, const DSPPlacement *placement)
{
    DSPPlacement known = {0};
    Call call = call_about(task, HANDLE_TASK, "task.configure");
    call_require_sized(&call, placement, "placement");
    if (!call.error)
        call.error = sized_read(&known, sizeof known, placement);
    call_add_bool(&call, "anywhere", known.anywhere);
    call_add_number(&call, "split", known.split);
    return call_for_nothing(&call);
}

DSPError DSPSetTaskPriority(DSPTask *task, int priority)
{
    Call call = call_about(task, HANDLE_TASK, "task.configure");
    call_add_number(&call, "priority", priority);
    return call_for_nothing(&call);
}

DSPError DSPSetTaskFaultAction(DSPTask *task, DSPFaultAction action)
{
    Call call = call_about(task, HANDLE_TASK, "task.configure");
    call_add_enum(&call, "on_fault", fault_action_names, action);
    return call_for_nothing(&call);
}

DSPError DSPDetachTask(DSPTask *task, uint32_t flags)
{
    if (flags & ~(uint32_t)kdspReplaceDetached)
        return error_set(kdspBadArgument, "a flag is set that librtm %s does not know",
                         RTM_VERSION);
    Call call = call_about(task, HANDLE_TASK, "task.detach");
    call_add_bool(&call, "replace", flags & kdspReplaceDetached);
    return call_for_nothing(&call);
}

DSPError DSPKeepTask(DSPTask *task, bool keep)
{
    Call call = call_about(task, HANDLE_TASK, "task.keep");
    call_add_bool(&call, "keep", keep);
    return call_for_nothing(&call);
}

/* ---- Whether a task is active, and waiting until it is not ---- */

/* No message comes when the task is another client's, or when this client stops it itself; and
 * another thread may take the message off the socket. So a wait also asks this often. */
enum {
    ASK_AGAIN_MS = 50
};

/* It goes by the id, as another thread may dispose of the handle during a wait. */
static DSPError ask_status(DSPDevice *device, uint64_t id, DSPTaskStatus *status)
{
    Call call = call_begin(device, "task.info");
    call_add_number(&call, "task", (double)id);
    const cJSON *task = call_send(&call);
    *status = (DSPTaskStatus){.active = json_is(task, "state", "active"),
                              .reason = rpc_stop_reason(task)};
    return call_end(&call);
}

DSPError DSPGetTaskStatus(DSPTask *task, DSPTaskStatus *status)
{
    if (!task)
        return error_missing("task");
    DSPTaskStatus now;
    DSPError error = sized_check(status, "status");
    if (!error)
        error = ask_status(HANDLE(task)->device, HANDLE(task)->id, &now);
    if (!error)
        sized_write(status, &now, sizeof now);
    return error;
}

/* Returns when more than `stops` tasks have stopped, when rtmd is gone, or at the deadline. */
static void await_stop(Connection *connection, uint64_t stops, Deadline deadline)
{
    while (connection_collect(connection).stops == stops && !atomic_load(&connection->lost)) {
        int timeout = deadline_left_ms(deadline);
        if (timeout == 0)
            return;
        poll(&(struct pollfd){.fd = connection->daemon.socket, .events = POLLIN}, 1, timeout);
    }
}

static DSPError await_inactive(DSPDevice *device, uint64_t id, int timeout_ms,
                               DSPTaskStatus *status)
{
    Deadline deadline = deadline_after(timeout_ms);
    for (;;) {
        uint64_t stops = connection_collect(&device->connection).stops;
        DSPError error = ask_status(device, id, status);
        if (error || !status->active)
            return error;
        if (deadline_left_ms(deadline) == 0)
            return error_set(kdspTimeout, "the task is still active after %d ms", timeout_ms);
        Deadline soon = deadline_after(ASK_AGAIN_MS);
        await_stop(&device->connection, stops, soon < deadline ? soon : deadline);
    }
}

DSPError DSPWaitForTask(DSPTask *task, int timeout_ms, DSPTaskStatus *status)
{
    if (!task)
        return error_missing("task");
    DSPError error = status ? sized_check(status, "status") : kdspNoError;
    if (error)
        return error;
    DSPTaskStatus now;
    error = await_inactive(HANDLE(task)->device, HANDLE(task)->id, timeout_ms, &now);
    if (status && (!error || error == kdspTimeout))
        sized_write(status, &now, sizeof now);
    return error;
}
