#include "base/session.h"

static Status stop_run(const Arguments *arguments)
{
    return session_call_task(arguments, DSPSetTaskInactive);
}

const Command stop_command = {
    .name = "stop",
    .operands = "NAME",
    .least = 1,
    .most = 1,
    .summary = "Stop a task, and leave it installed",
    .run = stop_run,
};
