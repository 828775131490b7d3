#include "base/session.h"

/* Makes `call` on the task that the first operand names. */
static Status task_call(const Arguments *arguments, DSPError (*call)(DSPTask *))
{
    DSPDevice *device = NULL;
    DSPTask *task = NULL;
    DSPError error = session_open(arguments, &device);
    if (!error)
        error = DSPFindTask(device, arguments->operands[0], &task);
    if (!error)
        error = call(task);
    Status status = report_call(error);
    session_close(device);
    return status;
}

static Status start_run(const Arguments *arguments)
{
    return task_call(arguments, DSPSetTaskActive);
}

const Command start_command = {
    .name = "start",
    .operands = "NAME",
    .least = 1,
    .most = 1,
    .summary = "Start a task that is inactive",
    .run = start_run,
};

static Status stop_run(const Arguments *arguments)
{
    return task_call(arguments, DSPSetTaskInactive);
}

const Command stop_command = {
    .name = "stop",
    .operands = "NAME",
    .least = 1,
    .most = 1,
    .summary = "Stop a task, and leave it installed",
    .run = stop_run,
};

static Status remove_run(const Arguments *arguments)
{
    return task_call(arguments, DSPDisposeTask);
}

const Command remove_command = {
    .name = "remove",
    .operands = "NAME",
    .least = 1,
    .most = 1,
    .summary = "Remove an installed task",
    .run = remove_run,
};
