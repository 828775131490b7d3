/* Whether a task is active, and waiting until it is not. */
#include "call.h"
#include "last_error.h"
#include "rpc.h"
#include "sized.h"

#include <rtm/task.h>

#include <poll.h>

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
        poll(&(struct pollfd){.fd = connection->socket, .events = POLLIN}, 1, timeout);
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
