#include "call.h"
#include "last_error.h"
#include "sized.h"

#include <rtm/task.h>
#include <wire/protocol.h>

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

static cJSON *new_note(const Handle *task, uint32_t delay, bool active)
{
    cJSON *note = cJSON_CreateObject();
    if (cJSON_AddNumberToObject(note, "task", (double)task->id) &&
        cJSON_AddNumberToObject(note, "delay", delay) &&
        cJSON_AddBoolToObject(note, "active", active))
        return note;
    cJSON_Delete(note);
    return NULL;
}

DSPError DSPTaskToSynchronize(DSPTask *task, uint32_t delay, bool active)
{
    if (!task)
        return error_missing("task");
    DSPDevice *device = HANDLE(task)->device;
    cJSON *note = new_note(HANDLE(task), delay, active);
    pthread_mutex_lock(&device->notes_lock);
    if (!device->notes)
        device->notes = cJSON_CreateArray();
    bool noted = cJSON_AddItemToArray(device->notes, note);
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
